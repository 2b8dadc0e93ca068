"""pelt and the scan beside skchange's FPOP, and the scan's memory and threads on a huge series."""

import multiprocessing
import time
from collections.abc import Callable, Iterator
from multiprocessing.queues import Queue
from multiprocessing.synchronize import Barrier
from statistics import median

import numpy as np

import cpdbench
from cpdbench.arrays import Floats
from experiments.benchmarks.timing import Figure, best_seconds, peak_megabytes

LONG, HUGE = 10**6, 10**8
ROUNDS = 9


def measure() -> Iterator[Figure]:
    yield from _against_fpop()
    yield _memory()
    yield _threads()
    series = three_shifts(LONG // 10)
    seconds = best_seconds(lambda: cpdbench.detector("auto").detect(series), repeats=2)
    yield Figure("auto on 100,000 values: seconds", seconds, at_most=5)


def three_shifts(length: int) -> Floats:
    series = np.random.default_rng(1).standard_normal(length)
    series[length // 4 + 30 : length // 2] += 2
    series[-length // 5 :] += 1
    return series


def _against_fpop() -> Iterator[Figure]:
    """Ours includes estimating the noise scale, which the peer takes to be 1."""
    from skchange.detectors import FPOP

    series, penalty = three_shifts(LONG), 3 * np.log(LONG)
    peer = FPOP(penalty=penalty).fit(series[:, None])
    pelt = cpdbench.detector("pelt", threshold=penalty)
    scan = cpdbench.detector("segment_scan", alpha=0.05, threads=1)
    work: dict[str, Callable[[], object]] = {
        "FPOP": lambda: peer.predict(series[:, None]),
        "pelt": lambda: pelt.detect(series),
        "segment_scan": lambda: scan.detect(series),
    }
    turns = [{name: best_seconds(run, 2) for name, run in work.items()} for _ in range(3)]
    seconds = {name: min(turn[name] for turn in turns) for name in work}
    for name, target in {"pelt": 1.2, "segment_scan": 15}.items():
        yield Figure(
            f"{name} on a million values: times as fast as skchange's FPOP",
            seconds["FPOP"] / seconds[name],
            f"ours {seconds[name] * 1e3:.1f} ms, FPOP {seconds['FPOP'] * 1e3:.0f} ms",
            at_least=target,
        )
    ours, theirs = pelt.detect(series).change_points, peer.predict(series[:, None]).tolist()
    differing = len(set(ours) ^ set(theirs))
    yield Figure("pelt and FPOP: change points that differ", differing, f"ours {ours}", at_most=0)


def _memory() -> Figure:
    code = (
        "import cpdbench; from experiments.benchmarks.segmentation import three_shifts; "
        "cpdbench.detector('segment_scan').detect(three_shifts({}))"
    )
    small, huge = (peak_megabytes(code.format(length)) for length in (LONG, HUGE))
    array = (HUGE - LONG) * 8 / 2**20
    return Figure(
        "segment_scan on 100 million values: growth of memory over the array's",
        (huge - small) / array,
        f"peak {huge:.0f} MB, and {small:.0f} MB on a million values",
        at_most=1.1,
    )


def _threads() -> Figure:
    """Two one-thread processes side by side are the ceiling. The two set-ups take turns."""
    context = multiprocessing.get_context("spawn")
    barrier, timings = context.Barrier(2), context.Queue()
    other = context.Process(target=_scan_alongside, args=(barrier, timings), daemon=True)
    other.start()
    series = three_shifts(HUGE)
    ceilings, threaded = [], []
    for _ in range(ROUNDS):
        barrier.wait(timeout=300)
        ceilings.append(_values_a_second(series, 1) + timings.get(timeout=300))
        threaded.append(_values_a_second(series, 2))
    other.join()
    return Figure(
        "segment_scan on 100 million values: two threads' share of two processes' throughput",
        median(threaded) / median(ceilings),
        f"million values a second: threads {median(threaded) / 1e6:.0f}, "
        f"processes {median(ceilings) / 1e6:.0f}, "
        f"one alone {_values_a_second(series, 1) / 1e6:.0f}",
        at_least=0.9,
    )


def _scan_alongside(barrier: Barrier, timings: "Queue[float]") -> None:
    series = three_shifts(HUGE)
    for _ in range(ROUNDS):
        barrier.wait(timeout=300)
        timings.put(_values_a_second(series, 1))


def _values_a_second(series: Floats, threads: int) -> float:
    scan = cpdbench.detector("segment_scan", alpha=0.05, threads=threads)
    start = time.perf_counter()
    scan.detect(series)
    return len(series) / (time.perf_counter() - start)
