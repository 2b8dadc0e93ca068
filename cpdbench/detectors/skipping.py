"""Any method, made to pass over missing values."""

import numpy as np

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.base import Method, OnlineMethod
from cpdbench.detectors.events import Detection
from cpdbench.detectors.gaps import GapMap
from cpdbench.detectors.streams import Stream
from cpdbench.detectors.wrapper import Wrapper


class SkippingGaps(Wrapper):
    """Evaluates `inner` on series with NaN or infinities in them, keeping the original indices."""

    kind = "skipping_gaps"

    @property
    def online(self) -> bool:
        return self.inner.online

    @classmethod
    def where_needed(cls, method: Method, series: Floats) -> Method:
        return method if np.isfinite(series).all() else cls(inner=method)

    def statistic(self, block: Floats) -> Floats:
        paths = np.full(block.shape, np.nan)
        for path, series in zip(paths, block, strict=True):
            path[rows_seen(self.inner, series)] = self.inner.statistic(self._kept(series)[None])[0]
        return paths

    def detect(self, series: Floats, threshold: float) -> Detection:
        gaps = GapMap()
        return gaps.restore(self.inner.detect(self._kept(series, gaps), threshold))

    def _kept(self, series: Floats, gaps: GapMap | None = None) -> Floats:
        kept = _admit(self.inner, series, gaps or GapMap())
        self.inner.check_length(len(kept))
        return kept


class GapSkippingStream(Stream):
    def __init__(self, method: OnlineMethod, threshold: float) -> None:
        self._method = method
        self._stream = method.stream(threshold)
        self._gaps = GapMap()

    def update(self, values: Floats) -> Detection:
        return self._gaps.restore(self._stream.update(_admit(self._method, values, self._gaps)))

    def finish(self) -> Detection:
        return self._gaps.restore(self._stream.finish())


def rows_seen(method: Method, series: Floats) -> Flags:
    return np.isfinite(series) | method.accepts_gaps


def _admit(method: Method, values: Floats, gaps: GapMap) -> Floats:
    if method.accepts_gaps:
        return np.where(np.isfinite(values), values, np.nan)
    return gaps.close(values)
