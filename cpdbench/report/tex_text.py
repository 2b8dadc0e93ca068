"""Users' text in LaTeX, such that it compiles in a document that loads no fonts of its own."""

import re
import unicodedata
from functools import lru_cache

from cpdbench.report.labels import plain

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi "
    "πpi ρrho σsigma τtau υupsilon φvarphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega"
)
_SYMBOLS = "≤le ≥ge ≠ne ≈approx ∞infty ±pm ×times ·cdot →rightarrow ←leftarrow √surd µmu"
_REPLACEMENTS = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {pair[0]: f"$\\{pair[1:]}$" for pair in f"{_GREEK} {_SYMBOLS}".split()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "`": r"\texttt{\char18}",
        # At the start of a row, these would be read as arguments of the line break before it.
        "[": "{[}",
        "]": "{]}",
        "*": "{*}",
        "–": "--",
        "—": "---",
        "−": "$-$",
        "…": r"\dots{}",
        "\N{NO-BREAK SPACE}": "~",
    }
)
#: Letters that pdfLaTeX's default fonts have, or build from an accent.
_BUILT_IN = frozenset(
    "ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿ"
    "ĂăĆćČčĎďĚěĞğİıŁłŃńŇňŐőŒœŘřŚśŞşŠšŤťŮůŰűŹźŻżŽž‘’“”"
)
#: A command that a document's own encoding (T2A, T1) may define, and what it then has.
_OWN_FONTS = {
    r"\CYRA": "".join(map(chr, range(ord("Ѐ"), ord("џ") + 1))) + "ҐґҒғҚқҢңҮүҰұҺһӘәӨө",
    r"\TH": "ĄąĘęĮįŲųĐđÐðÞþŊŋ„",
}
#: Places in the AMS font wncyr, which every TeX distribution has.
_CYRILLIC = {
    letter: start + offset
    for start, letters in {
        0: "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
        60: "«ı»",
        65: "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ",
        94: "ЬЪ",
        97: "абцдефгхијклмнопчрстувщшыз",
        125: "№ьъ",
    }.items()
    for offset, letter in enumerate(letters)
}


@lru_cache(maxsize=4096)
def escape(text: str) -> str:
    return re.sub("-(?=-)", "-\0", plain(text)).translate(_REPLACEMENTS).replace("\0", "{}")


def fallbacks(source: str) -> list[str]:
    """Lines that let pdfLaTeX set the characters of `source` that it would otherwise refuse.

    The document's own fonts come first. Failing those, Cyrillic comes from the AMS font, and any
    other character shows as its base letter or its code. Unicode engines ignore all this.
    """
    foreign = sorted(c for c in set(source) - _BUILT_IN if not c.isascii())
    if not foreign:
        return []
    lines = [
        "% Stand-ins for characters that the document's fonts may lack.",
        r"\def\standin#1{\expandafter\def\csname u8:\detokenize{#1}\endcsname}%",
    ]
    for probe, covered in _OWN_FONTS.items():
        if letters := [c for c in foreign if c in covered]:
            has_them = rf"\ifcsname\csname f@encoding\endcsname\string{probe}\endcsname"
            lines += [has_them + r"\else", *map(_stand_in, letters), r"\fi"]
            foreign = [c for c in foreign if c not in covered]
    lines += map(_stand_in, foreign)
    if any("amscyr" in line for line in lines):
        font = r"\font\wn=wncyr10 at \csname f@size\endcsname pt"
        lines.append(rf"\protected\def\amscyr#1{{{{{font}\wn\char#1\relax}}}}%")
    return lines


def is_shown_as_code(character: str) -> bool:
    has_glyph = character.isascii() or character in _BUILT_IN or ord(character) in _REPLACEMENTS
    return not has_glyph and _glyph(character).startswith("[U+")


def _glyph(character: str) -> str:
    base = unicodedata.normalize("NFKD", character)[0]
    if (place := _CYRILLIC.get(character, _CYRILLIC.get(base))) is not None:
        return rf"\amscyr{{{place}}}"
    return base if base.isascii() and base.isalnum() else f"[U+{ord(character):04X}]"


def _stand_in(character: str) -> str:
    return rf"\standin{{{character}}}{{{_glyph(character)}}}%"
