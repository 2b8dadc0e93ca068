"""Thresholds for `alpha` and `arl`, found on change-free realisations of their own.

A search is a generator: it yields the jobs that it needs next, and returns its threshold. So
all the searches of a study advance together, and their jobs share the workers.
"""

import math
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import numpy as np

from cpdbench import limits
from cpdbench.arrays import NONE, Columns, Floats
from cpdbench.detectors.base import Method
from cpdbench.engine.jobs import Job
from cpdbench.engine.probes import Extremes, Probe, RunLengths
from cpdbench.engine.realisations import Realisations
from cpdbench.engine.runner import Runner
from cpdbench.errors import InputError, warn
from cpdbench.level import Level
from cpdbench.metrics.estimates import Estimate
from cpdbench.metrics.per_run import run_lengths
from cpdbench.metrics.thresholds import threshold_for_alpha, threshold_for_arl
from cpdbench.processes.base import Process
from cpdbench.processes.simulated import UNTIL_ALARM, Simulated

Search = Generator[Job, Columns, Estimate]

_PILOT_RUNS = 400
_GRID_SIZE = 32
#: A run is cut at this many times the mean sought, which a geometric one never reaches.
_CUT_AT = 50


@dataclass(frozen=True)
class Request:
    method: Method
    level: Level
    law: Process
    #: Of the series that `alpha` refers to.
    length: int | None
    seed: int
    runs: int
    owner: str = ""
    replay: tuple[str, ...] = ()

    def job(self, probe: Probe, runs: int, **extent: int | str | None) -> Job:
        source = Realisations(
            Simulated.parse({"before": self.law, **extent}), self.seed, "calibration"
        )
        return Job(source, probe, runs, self.owner, self.replay if self.level.alpha else ())

    def refusal(self, reason: str) -> InputError:
        return InputError(f"{self.owner or self.method.kind}: {reason}")


def calibrate(requests: Sequence[Request], runner: Runner) -> list[Estimate]:
    searches = [
        _for_alpha(request, alpha) if (alpha := request.level.alpha) else _for_arl(request)
        for request in requests
    ]
    waiting = {place: next(search) for place, search in enumerate(searches)}
    found = {}
    while waiting:
        runner.complete(waiting.values(), "calibrating")
        loaded: dict[tuple[str, int], Columns] = {}
        for place, job in sorted(waiting.items(), key=lambda item: item[1].key):
            if (job.key, job.runs) not in loaded:
                loaded = {(job.key, job.runs): runner.read(job)}
            try:
                waiting[place] = searches[place].send(loaded[job.key, job.runs])
            except StopIteration as end:
                found[place] = end.value
                del waiting[place]
    return [found[place] for place in range(len(requests))]


def _for_alpha(request: Request, alpha: float) -> Search:
    method, below = request.method, request.method.alarms_below

    def extremes(runs: int, floor: float | None = None) -> Job:
        return request.job(Extremes(method=method, floor=floor), runs, length=request.length)

    # Only the series beyond the threshold matter. Where a critical value is dear, a pilot finds
    # a floor that is safely short of it, and the series that are quiet there cost one call each.
    share = alpha + 4 * math.sqrt(alpha / _PILOT_RUNS) + 0.01
    if method.searches_critical_values and request.runs > 2 * _PILOT_RUNS and share < 0.5:
        pilot = yield extremes(_PILOT_RUNS)
        floor = threshold_for_alpha(pilot["critical"], share, below).low
        if math.isfinite(floor):
            censored = yield extremes(request.runs, floor)
            found = threshold_for_alpha(censored["critical"], alpha, below)
            if math.isfinite(found.se):
                return found
    found = threshold_for_alpha((yield extremes(request.runs))["critical"], alpha, below)
    if not math.isfinite(found.value):
        raise request.refusal(
            f"no threshold gives alpha {alpha:g}: whatever the threshold, change-free series "
            "alarm too often or never. If a smaller threshold is the stricter, set alarms_below"
        )
    return found


def _for_arl(request: Request) -> Search:
    """Run lengths on a grid of thresholds, which short pilot series place around the answer."""
    method, arl = request.method, request.level.arl or 0.0
    cut = min(math.ceil(_CUT_AT * arl) + method.min_length, limits.LENGTH)
    horizon = min(math.ceil(arl) + method.min_length, cut)
    tried = np.empty(0)
    for _ in range(6):
        pilot = yield request.job(Extremes(method=method), _PILOT_RUNS, length=horizon)
        grid = _grid(pilot["critical"], tried, method.alarms_below, request.runs)
        if len(grid) < 2:
            break
        probe = RunLengths(method=method, thresholds=tuple(grid))
        alarms = (yield request.job(probe, request.runs, length=UNTIL_ALARM, max_length=cut))[
            "alarm"
        ]
        lengths = run_lengths(alarms, cut)["run_length"]
        if found := threshold_for_arl(grid, lengths, arl):
            if (alarms[:, np.abs(grid - found.value).argmin()] == NONE).mean() > 0.001:
                warn(
                    f"{request.owner or method.kind}: some calibration runs had no alarm in "
                    f"{cut:,} values and were cut, so the true mean run length is above {arl:g}"
                )
            return found
        too_strict = lengths[:, len(grid) // 2].mean() > arl
        tried = grid
        spare = horizon - method.min_length
        horizon = min(method.min_length + (spare // 5 if too_strict else spare * 5 + 1), cut)
    raise request.refusal(f"found no threshold with a mean run length of {arl:g}")


def _grid(critical: Floats, tried: Floats, below: bool, runs: int) -> Floats:
    """Thresholds from lax to strict. A geometric run is shorter than its mean in 63% of series."""
    sign = -1 if below else 1
    reach = 0.13 + min(2 / math.sqrt(runs), 0.2)
    shares = np.linspace(0.37 - reach, 0.37 + reach, _GRID_SIZE)
    points = np.quantile(sign * critical, shares, method="lower")
    points = np.concatenate([points, sign * tried[:: max(len(tried) // 16, 1)], sign * tried[-1:]])
    return sign * np.unique(points[np.isfinite(points)])
