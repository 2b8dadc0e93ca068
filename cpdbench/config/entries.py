"""Validating the entries under `scenarios` and `detectors`, one variant at a time."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from cpdbench.config.mistakes import Mistakes
from cpdbench.config.naming import Candidate
from cpdbench.config.reading import Entry
from cpdbench.config.settings import DetectorKeys, Sampling, ScenarioKeys, listed
from cpdbench.config.sweeps import Variant, expand, leaves, refuse_large_sweep
from cpdbench.detectors.base import Method
from cpdbench.detectors.build import build_method
from cpdbench.detectors.levels import check_level
from cpdbench.errors import InputError, KeyPath
from cpdbench.level import Level
from cpdbench.parameters import Parameters
from cpdbench.processes.recorded import Recorded
from cpdbench.processes.sample import Scenario
from cpdbench.processes.simulated import Simulated


@dataclass(frozen=True)
class ScenarioEntry:
    candidate: Candidate
    parts: tuple[Scenario, ...]
    sampling: Sampling
    train_share: float = 0.0


@dataclass(frozen=True)
class DetectorEntry:
    candidate: Candidate
    method: Method
    levels: tuple[Level, ...]
    only: tuple[str, ...] = ()


def read_scenarios(config: Mapping, mistakes: Mistakes) -> list[ScenarioEntry]:
    samplings, entries = [], []
    with mistakes.at():
        shared = expand(_part(config, Sampling), Sampling)
        samplings = [(variant, Sampling.parse(variant.value)) for variant in shared]
    for key, variant in _variants(config, "scenarios", mistakes, len(samplings)):
        with mistakes.at(key, variant.value):
            keys = ScenarioKeys.parse(_part(variant.value, ScenarioKeys))
            parts, fallback, share = _scenario(_part(variant.value, ScenarioKeys, inside=False))
            for common, sampling in samplings:
                candidate = Candidate(
                    key,
                    keys.name,
                    fallback,
                    ("before", "after"),
                    variant.swept + common.swept,
                    leaves(common.value) | leaves(variant.value),
                )
                own = sampling.model_copy(update={"runs": keys.runs or sampling.runs})
                entries.append(ScenarioEntry(candidate, parts, own, share))
    return entries


def _scenario(entry: Mapping) -> tuple[tuple[Scenario, ...], str, float]:
    """Its parts, the name that it gets by default, and the share of it that may be trained on."""
    if "data" not in entry:
        scenario = Simulated.parse(entry)
        return (scenario,), " to ".join(process.title for process in scenario.processes), 0.0
    if others := set(entry) - {"data"}:
        raise InputError("does not go with data", str(min(others)))
    from cpdbench.series.annotated import AnnotatedData

    with InputError.within("data"):
        data = AnnotatedData.parse(entry["data"])
        parts = tuple(
            Recorded(
                name=series.name,
                values=series.values,
                annotations=tuple(map(tuple, series.annotations)),
                changed=series.changed,
            )
            for series in sorted(data.load(), key=lambda series: series.name)
        )
    return parts, parts[0].name if len(parts) == 1 else "data", data.train_share


def read_detectors(config: Mapping, mistakes: Mistakes) -> list[DetectorEntry]:
    entries = []
    for key, variant in _variants(config, "detectors", mistakes):
        with mistakes.at(key, variant.value):
            keys = DetectorKeys.parse(_part(variant.value, DetectorKeys))
            without_level = _part(variant.value, Level, inside=False)
            method = build_method(_part(without_level, DetectorKeys, inside=False))
            levels = _levels(_part(variant.value, Level))
            for level in levels:
                check_level(method, level)
            flat = leaves(without_level)
            candidate = Candidate(key, keys.name, flat["method"], ("method",), variant.swept, flat)
            entries.append(DetectorEntry(candidate, method, levels, keys.scenarios))
    return entries


def takes_a_level(entry: Any) -> bool:
    """Also true of an entry with a mistake, which is left for `read_detectors` to name."""
    with suppress(InputError):
        first = _part(_expand_entry(entry, "detectors")[0].value, Level, inside=False)
        return build_method(_part(first, DetectorKeys, inside=False)).tunable
    return True


def _levels(entry: Mapping) -> tuple[Level, ...]:
    return tuple(dict.fromkeys(Level.parse(variant.value) for variant in expand(entry, Level)))


def _variants(
    config: Mapping, section: str, mistakes: Mistakes, copies: int = 1
) -> Iterator[tuple[KeyPath, Variant]]:
    """All are counted before any is validated, so that a runaway sweep is refused at once."""
    found: list[tuple[KeyPath, Variant]] = []
    with mistakes.at((section,)):
        if not config.get(section):
            raise InputError("is required, with at least one entry")
        for place, entry in enumerate(listed(config[section])):
            key = (section, place) if isinstance(config[section], list | tuple) else (section,)
            with mistakes.at(key, entry):
                found += [(key, variant) for variant in _expand_entry(entry, section)]
            refuse_large_sweep(len(found) * copies)
        yield from found


def _expand_entry(entry: Any, section: str) -> list[Variant]:
    if section == "detectors" and isinstance(entry, str):
        entry = {"method": entry}
    if not isinstance(entry, Mapping):
        raise InputError(f"should be a mapping of keys to values, not {entry!r:.80}")
    if section == "scenarios":
        return expand(entry, Simulated)
    # Levels are no sweep: one pass over a series serves them all.
    return [
        Variant(Entry.like(entry, {**value, **_part(entry, Level)}.items()), swept)
        for value, swept in expand(_part(entry, Level, inside=False))
    ]


def _part(entry: Mapping, model: type[Parameters], inside: bool = True) -> Entry:
    """The keys of `entry` that are fields of `model`, or else the others."""
    return Entry.like(
        entry, ((k, v) for k, v in entry.items() if (k in model.model_fields) == inside)
    )
