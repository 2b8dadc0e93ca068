"""BOCPD beside its peers on PyPI, and on a stream of ten million values."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import cpdbench
from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.hazard import DEFAULT_HAZARD
from experiments.benchmarks.timing import Figure, peak_megabytes

LEARN, FILTERED, BATCH = 50, 500, 50
CHUNK = 10_000


def measure() -> Iterator[Figure]:
    yield from _against_peers()
    yield from _long_stream()


def _against_peers() -> Iterator[Figure]:
    """All keep every run length, and filter the same number of values under the same prior."""
    rng = np.random.default_rng(0)
    normal = rng.standard_normal((BATCH, LEARN + FILTERED))
    positive = rng.standard_exponential(normal.shape)
    blocks = {"gaussian": normal, "exponential": positive, "heuristic": normal, "general": normal}
    ours = {
        model: partial(cpdbench.detector("bocpd", model=model, learn=LEARN).statistic, block)
        for model, block in blocks.items()
    }
    series = normal[0, LEARN:].copy()
    peers = {
        "fast-bocpd": partial(_fast_bocpd, series),
        "changepoint": partial(_changepoint, series),
    }
    seconds = _best_in_turns({**ours, **peers})
    gaussian = seconds["gaussian"] / BATCH
    yield Figure(
        "BOCPD statistic: times as fast as the fastest peer",
        min(seconds[peer] for peer in peers) / gaussian,
        f"a series: ours {gaussian * 1e3:.3f} ms, "
        + ", ".join(f"{peer} {seconds[peer] * 1e3:.1f} ms" for peer in peers),
        at_least=50,
    )
    for model, limit in {"exponential": 1.1, "heuristic": 1.1, "general": None}.items():
        yield Figure(
            f"BOCPD {model} model: time over the Gaussian one's",
            seconds[model] / seconds["gaussian"],
            f"{seconds[model] / BATCH * 1e3:.3f} ms a series",
            at_most=limit,
        )


def _best_in_turns(works: dict[str, Callable[[], object]], rounds: int = 40) -> dict[str, float]:
    """Taking turns lets a slow spell of the machine fall on all alike."""
    best = dict.fromkeys(works, np.inf)
    for _ in range(rounds):
        for name, work in works.items():
            start = time.process_time()
            work()
            best[name] = min(best[name], time.process_time() - start)
    return best


def _fast_bocpd(series: Floats) -> None:
    from fast_bocpd import BOCPD, ConstantHazard, GaussianNIG

    prior = GaussianNIG(0, LEARN, LEARN / 2, LEARN / 2)
    BOCPD(prior, ConstantHazard(1 / DEFAULT_HAZARD), FILTERED).batch_update(series)


def _changepoint(series: Floats) -> None:
    from changepoint import Bocpd, NormalGamma

    peer = Bocpd(NormalGamma(0, LEARN, LEARN, LEARN), 1 / DEFAULT_HAZARD)
    for value in series.tolist():
        peer.step(value)


def _long_stream() -> Iterator[Figure]:
    stream_seconds(CHUNK)
    short, long = stream_seconds(10**6), stream_seconds(10**7)
    yield Figure(
        "BOCPD stream: time for 10 million values over that for 1 million",
        long / short,
        f"{long:.1f} s and {short:.2f} s",
        at_most=12.5,
    )
    code = "from experiments.benchmarks.bocpd import stream_seconds; stream_seconds({})"
    short, long = peak_megabytes(code.format(10**6)), peak_megabytes(code.format(10**7))
    yield Figure(
        "BOCPD stream: peak memory for 10 million values over that for 1 million",
        long / short,
        f"{long:.0f} MB and {short:.0f} MB",
        at_most=1.05,
    )


def stream_seconds(length: int) -> float:
    """The paper's linear-time form on normal noise."""
    rng = np.random.default_rng(0)
    stream = cpdbench.detector("bocpd", window=500).stream()
    start = time.process_time()
    for _ in range(length // CHUNK):
        stream.update(rng.standard_normal(CHUNK))
    return time.process_time() - start
