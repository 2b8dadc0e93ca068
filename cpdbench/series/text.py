"""From bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re

from cpdbench.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_SAMPLE_BYTES = 1 << 18


def decode(raw: bytes, encoding: str | None = None) -> str:
    """The text, without a byte-order mark and with plain line ends."""
    try:
        if encoding is None:
            text = raw.decode(guess_encoding(raw), errors="replace")
        else:
            text = raw.decode(encoding)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1251") from None
    except UnicodeError as error:
        raise InputError(f"the text is not in {encoding}: {error}") from None
    return plain_line_ends(text.removeprefix("\ufeff"))


def plain_line_ends(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def guess_encoding(raw: bytes) -> str:
    """By the mark if there is one; else UTF-16, UTF-8, or the likelier Windows code page."""
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:_SAMPLE_BYTES]
    # In UTF-16 every digit, separator and line end has a zero byte on the same side.
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 16:
        return "utf-16-be" if even > odd else "utf-16-le"
    if raw.isascii():
        return "utf-8"
    if foreign := re.search(rb"[\x80-\xff]", raw):
        start = max(foreign.start() - 1, 0)
        head = raw[start : start + _SAMPLE_BYTES]
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head, len(head) < _SAMPLE_BYTES)
    broken = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) >= 2 * broken:
        return "utf-8"
    return _code_page(head)


def _code_page(raw: bytes) -> str:
    """Cyrillic letters make up whole words; Western accents stand among ASCII letters."""
    words = re.findall(rb"[A-Za-z\xc0-\xff]+", raw)
    cyrillic = sum(len(word) for word in words if len(word) > 1 and min(word) >= 0xC0)
    western = sum(min(word) < 0xC0 <= max(word) for word in words)
    return "cp1251" if cyrillic > western else "cp1252"
