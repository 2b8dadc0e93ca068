"""Binary segmentation."""

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.method import Search
from cpdbench.detectors.segmentation.splits import split_gains


class Binseg(Search):
    """Binary segmentation: makes the best split while it saves the penalty, then splits again."""

    kind = "binseg"

    def search(self, values: Floats, penalty: float) -> Indices:
        return _split_repeatedly(values, self.code, self.shortest, penalty)


@kernel()
def _split_repeatedly(values: Floats, code: int, min_size: int, penalty: float) -> Indices:
    changed = np.zeros(len(values), dtype=np.bool_)
    waiting = [(0, len(values))]
    while waiting:
        start, stop = waiting.pop()
        gains = split_gains(values[start:stop], code, min_size)
        best = int(gains.argmax())
        if gains[best] >= penalty:
            changed[start + best] = True
            waiting.append((start, start + best))
            waiting.append((start + best, stop))
    return np.flatnonzero(changed)
