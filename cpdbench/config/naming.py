"""Unique names for expanded scenarios and detectors, which do not depend on their order."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from cpdbench.config.sweeps import differing
from cpdbench.errors import KeyPath


class Candidate(NamedTuple):
    #: Shared by all that one entry of the config expands to.
    origin: KeyPath
    #: The user's own name, if the entry has one.
    given: str | None
    #: The name otherwise, and the paths that it already tells.
    fallback: str
    told: tuple[str, ...]
    swept: tuple[str, ...]
    leaves: dict[str, Any]

    @property
    def stem(self) -> str:
        return self.fallback if self.given is None else self.given


def assign_names(candidates: Sequence[Candidate]) -> list[str]:
    """Names that users gave are never altered to tell them apart, so those may still repeat."""
    siblings = Counter(candidate.origin for candidate in candidates)
    candidates = [c if siblings[c.origin] > 1 else c._replace(swept=()) for c in candidates]
    names = [_spell(candidate, candidate.swept) for candidate in candidates]
    namesakes = defaultdict(list)
    for place, name in enumerate(names):
        namesakes[name].append(place)
    for places in namesakes.values():
        apart = differing([candidates[place].leaves for place in places])
        for place in places:
            if (candidate := candidates[place]).given is None:
                names[place] = _spell(candidate, [*candidate.swept, *sorted(apart)])

    taken = Counter(name for name, c in zip(names, candidates, strict=True) if c.given is not None)
    for place, name in enumerate(list(names)):
        if candidates[place].given is None:
            taken[name] += 1
            names[place] = name if taken[name] == 1 else f"{name} #{taken[name]}"
    return names


def _spell(candidate: Candidate, paths: Iterable[str]) -> str:
    told = candidate.told if candidate.given is None else ()
    details = [
        f"{path}={_short(value)}"
        for path in dict.fromkeys(paths)
        if path not in told and (value := candidate.leaves.get(path)) is not None
    ]
    return f"{candidate.stem} ({', '.join(details)})" if details else candidate.stem


def _short(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)
