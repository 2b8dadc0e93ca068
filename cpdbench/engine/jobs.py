"""Units of work. A job is what a study needs; a block is what one worker does at a time."""

import time
import warnings
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from cpdbench.arrays import Columns
from cpdbench.engine.probes import Probe
from cpdbench.engine.realisations import OpenSample, Realisations
from cpdbench.errors import InputError, RunError
from cpdbench.parameters import digest
from cpdbench.processes.sample import Sample

# NumPy may change its random streams in a feature release, which would unpair the detectors.
NUMPY_SERIES = np.__version__.split(".")[:2]
_MOST_WARNINGS = 100


@dataclass(frozen=True, eq=False)
class Job:
    """`probe` on the first `runs` of `source`."""

    source: Realisations
    probe: Probe
    runs: int
    #: For an error message: whose work it is, and the arguments that replay it.
    owner: str = ""
    replay: tuple[str, ...] = ()

    @cached_property
    def key(self) -> str:
        return digest(self.source.key, self.probe, NUMPY_SERIES)


@dataclass(frozen=True)
class Failure:
    key: str
    realisation: int
    error: InputError | RunError


@dataclass
class Finished:
    span: range
    found: dict[str, Columns] = field(default_factory=dict)
    failure: Failure | None = None
    warned: list[tuple[str, type[Warning]]] = field(default_factory=list)
    seconds: float = 0.0
    pace_key: str = ""


@dataclass(frozen=True)
class Block:
    """Some realisations, drawn once for all the probes, which are listed by their jobs' keys."""

    source: Realisations
    probes: dict[str, Probe]
    span: range
    pace_key: str

    def __call__(self) -> Finished:
        began = time.perf_counter()
        with warnings.catch_warnings(record=True) as caught:
            done = self._probe()
        done.warned = [(str(w.message), _portable(w.category)) for w in caught[:_MOST_WARNINGS]]
        done.seconds = time.perf_counter() - began
        return done

    def _probe(self) -> Finished:
        done = Finished(self.span, pace_key=self.pace_key)
        pieces: dict[str, list[Columns]] = {key: [] for key in self.probes}
        reached = self.span.start
        try:
            for first, sample in self.source.samples(self.span.start, self.span.stop):
                for key in list(pieces):
                    try:
                        pieces[key].append(self.probes[key](sample))
                    except (InputError, RunError) as error:
                        culprit = first + _first_failing(self.probes[key], sample)
                        done.failure = done.failure or Failure(key, culprit, error)
                        del pieces[key]
                reached += len(sample)
        except (InputError, RunError) as error:  # the process itself
            done.failure, pieces = Failure(next(iter(self.probes)), reached, error), {}
        for key, parts in pieces.items():
            done.found[key] = {name: np.concatenate([p[name] for p in parts]) for name in parts[0]}
        return done


def _portable(category: type[Warning]) -> type[Warning]:
    """A plug-in's own class may not exist where the block is read."""
    return category if category.__module__ in ("builtins", InputError.__module__) else UserWarning


def _first_failing(probe: Probe, sample: Sample | OpenSample) -> int:
    for row in range(len(sample)):
        try:
            probe(sample.rows(row, row + 1))
        except (InputError, RunError):
            return row
    return 0
