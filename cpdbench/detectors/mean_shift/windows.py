"""The scan's two passes, on threads.

Window j starts at j * width // 2: the even ones are the segments, and the odd ones straddle
their borders. The last is moved back to end with the series, and so covers the tail.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import pairwise

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.mean_shift.splits import best_split, raise_to_t
from cpdbench.detectors.mean_shift.stretches import BLOCK, summarise_blocks
from cpdbench.values import refuse_gaps

#: A candidate is a row: its change point, and the range and the number of the window it came from.
POINT, START, STOP, WINDOW = range(4)
#: The blocks that a thread takes at a time: few enough to stay in cache between the passes.
_SHARE = 512


@kernel()
def count_windows(length: int, width: int) -> int:
    return 1 if length <= width else (2 * (length - width) + width - 1) // width + 1


@kernel()
def _window(number: int, length: int, width: int) -> tuple[int, int]:
    stop = min(number * width // 2 + width, length)
    return max(stop - width, 0), stop


def find_candidates(
    series: Floats, width: int, threshold: float, threads: int | None
) -> tuple[Indices, Floats]:
    """The windows that reach the threshold, in order, and the summaries of the series' blocks."""
    blocks = -(-len(series) // BLOCK)
    summaries = np.empty((blocks, 3))
    shares = list(pairwise([*range(0, blocks, _SHARE), blocks]))
    work = partial(_scan_share, series, width, threshold, summaries)
    if len(shares) > 1 and (workers := min(threads or _allowed_threads(), len(shares))) > 1:
        with ThreadPoolExecutor(workers) as pool:
            results = list(pool.map(work, shares))
    else:
        results = [work(share) for share in shares]
    if not all(finite for _, finite in results):
        refuse_gaps(series)
    return np.concatenate([found for found, _ in results]), summaries


def _allowed_threads() -> int:
    """The cores, unless the environment sets a limit, as a study's workers do."""
    from joblib import cpu_count

    limits = (os.environ.get(name, "") for name in ("OMP_NUM_THREADS", "NUMBA_NUM_THREADS"))
    return max(1, min([cpu_count(), *(int(limit) for limit in limits if limit.isdecimal())]))


@kernel()
def _scan_share(
    series: Floats, width: int, threshold: float, summaries: Floats, share: tuple[int, int]
) -> tuple[Indices, bool]:
    finite = summarise_blocks(series, share[0], share[1], summaries)
    windows, blocks = count_windows(len(series), width), len(summaries)
    first, last = windows * share[0] // blocks, windows * share[1] // blocks
    found, count = np.empty((last - first, 4), dtype=np.int64), 0
    for number in range(first, last):
        start, stop = _window(number, len(series), width)
        _, split = best_split(series[start:stop], threshold)
        if split:
            found[count, POINT], found[count, WINDOW] = start + split, number
            found[count, START], found[count, STOP] = start, stop
            count += 1
    return found[:count].copy(), finite


@kernel()
def largest_in_windows(block: Floats, width: int) -> Floats:
    runs, length = block.shape
    largest = np.zeros(runs)
    for run in range(runs):
        for number in range(count_windows(length, width)):
            start, stop = _window(number, length, width)
            t, _ = best_split(block[run, start:stop], largest[run])
            largest[run] = max(largest[run], t)
    return largest


@kernel()
def raise_to_windows(path: Floats, series: Floats, width: int) -> None:
    for number in range(count_windows(len(series), width)):
        start, stop = _window(number, len(series), width)
        raise_to_t(path[start:stop], series[start:stop])
