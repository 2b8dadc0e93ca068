"""Completing jobs: only what the store lacks is computed, and each block is stored at once."""

import re
import shlex
import time
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from itertools import pairwise

from tqdm import tqdm

from cpdbench.arrays import Columns
from cpdbench.engine.jobs import Block, Failure, Finished, Job
from cpdbench.engine.workers import WorkerLostError, Workers
from cpdbench.errors import InputError, RunError, warn
from cpdbench.parameters import digest
from cpdbench.store.blocks import BlockStore

_ATTEMPTS = 3
_BLOCK_BYTES = 2**24
_FIRST_RUNS = 25
#: A block takes about a hundredth of the time spent so far, within these bounds in seconds.
_SHORTEST, _LONGEST = 0.4, 60.0


@dataclass
class Runner:
    store: BlockStore
    workers: Workers
    #: The results folder, as an error message should name it for `replay`.
    folder: str = ""
    #: Realisations computed, and found in the store, summed over jobs.
    computed: int = 0
    reused: int = 0
    _counted: dict[str, int] = field(default_factory=dict)
    _warned: set[str] = field(default_factory=set)

    def complete(self, jobs: Iterable[Job], stage: str) -> None:
        distinct = {job.key: job for job in sorted(jobs, key=lambda job: job.runs)}
        lacking = sum(len(gap) for job in distinct.values() for gap in self._missing(job))
        asked = sum(max(job.runs - self._counted.get(key, 0), 0) for key, job in distinct.items())
        self._counted |= {k: max(job.runs, self._counted.get(k, 0)) for k, job in distinct.items()}
        self.computed += lacking
        self.reused += asked - lacking
        if lacking:
            with progress_bar(stage, lacking, " runs") as bar:
                self.persist(lambda: self._compute(distinct, bar))

    def read(self, job: Job) -> Columns:
        return self.store.read(job.key, job.runs)

    def persist(self, work: Callable[[], None]) -> None:
        """Repeat `work`, which must skip what is stored, when a worker is lost."""
        for attempt in range(1, _ATTEMPTS + 1):
            try:
                return work()
            except WorkerLostError:
                if attempt < _ATTEMPTS:
                    warn("a worker was killed; its blocks are computed again")
        raise RunError(
            f"workers were killed {_ATTEMPTS} times, perhaps for want of memory or by a crash in "
            "a plug-in. Finished work is kept, and the same command carries on"
        )

    def _missing(self, job: Job) -> list[range]:
        return self.store.missing(job.key, job.runs)

    def _compute(self, jobs: dict[str, Job], bar: tqdm) -> None:
        pace = _Pace()
        by_source = defaultdict(list)
        for job in jobs.values():
            by_source[job.source.key].append((job, self._missing(job)))
        blocks = (block for needs in by_source.values() for block in _blocks(needs, pace))
        with closing(self.workers.map(blocks)) as finished:
            for done in finished:
                for key, columns in done.found.items():
                    self.store.write(key, done.span, columns)
                self._pass_on(done.warned)
                if done.failure:
                    raise self._explain(done.failure, jobs[done.failure.key])
                pace.record(done)
                bar.update(len(done.span) * len(done.found))

    def _pass_on(self, warned: list[tuple[str, type[Warning]]]) -> None:
        """Once for each kind, however many series and workers meet it."""
        for message, category in warned:
            if (kind := re.sub(r"[-+.\d]+", "", message)) not in self._warned:
                self._warned.add(kind)
                warnings.warn(message, category, stacklevel=2)

    def _explain(self, failure: Failure, job: Job) -> Exception:
        if not job.owner:
            return failure.error
        where = f"{job.owner} failed in {job.source.purpose}, on realisation {failure.realisation}"
        lines = [f"{where}: {failure.error}", "Finished work is kept."]
        if job.replay:
            command = ["cpdbench", "replay", self.folder, *job.replay]
            command += ["--realisation", str(failure.realisation)] * ("--series" not in command)
            lines[-1] += f" To repeat that one alone:\n  {shlex.join(command)}"
        return (InputError if isinstance(failure.error, InputError) else RunError)("\n".join(lines))


def progress_bar(stage: str, total: int, unit: str) -> tqdm:
    """On standard error, and only if that is a terminal."""
    return tqdm(desc=stage, total=total, unit=unit, unit_scale=True, disable=None, leave=False)


class _Pace:
    """Sizes blocks by how long like ones took. Their size cannot change a result."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._runs: dict[str, float] = {}

    def record(self, done: Finished) -> None:
        seconds = min(max((time.monotonic() - self._began) / 100, _SHORTEST), _LONGEST)
        size = sum(values.nbytes for found in done.found.values() for values in found.values())
        growth = min(seconds / max(done.seconds, 1e-6), _BLOCK_BYTES / max(size, 1), 32)
        self._runs[done.pace_key] = len(done.span) * growth

    def end(self, key: str, start: int, batch: int) -> int:
        """Where a block should end. A batch is drawn whole, so only slow work splits one."""
        end = start + max(int(self._runs.get(key, min(batch, _FIRST_RUNS))), 1)
        return end - end % batch if end - end % batch > start else end


def _blocks(needs: Sequence[tuple[Job, list[range]]], pace: _Pace) -> Iterator[Block]:
    """Cover the gaps of jobs that share a source, drawing each realisation once."""
    source = needs[0][0].source
    edges = sorted({end for _, gaps in needs for gap in gaps for end in (gap.start, gap.stop)})
    for start, stop in pairwise(edges):
        probes = {job.key: job.probe for job, gaps in needs if any(start in gap for gap in gaps)}
        # Scenarios of one length cost much the same, so they share what is learned of the pace.
        work = sorted(digest(probe.kind, probe.method) for probe in probes.values())
        pace_key = digest(work, source.scenario.fixed_length or source.key)
        while probes and start < stop:
            end = min(pace.end(pace_key, start, source.batch), stop)
            yield Block(source, probes, range(start, end), pace_key)
            start = end
