"""The optimal partition."""

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.segmentation.fpop import prune_functions
from cpdbench.detectors.segmentation.method import Search
from cpdbench.detectors.segmentation.pruning import prune_starts
from cpdbench.detectors.segmentation.splits import partition_cost
from cpdbench.errors import warn

#: From about this length, quadratic time is many seconds.
_LONG = 50_000


class Pelt(Search):
    """The exact optimum of cost plus a penalty per change, by pruned dynamic programming."""

    kind = "pelt"

    def search(self, values: Floats, penalty: float) -> Indices:
        if self.cost == "mean":
            return prune_functions(values, self.shortest, penalty)
        if len(values) > _LONG:
            warn(
                f"pelt with the cost {self.cost} takes time quadratic in the distance between "
                f"changes, and the series has {len(values):,} values; binseg, and pelt with the "
                "cost mean, stay near linear"
            )
        return prune_starts(values, self.code, self.shortest, penalty, 0.0)

    def gains(self, values: Floats) -> Floats:
        """Where several changes together save more each than any one alone, they get that saving.

        Each search at the best saving so far finds a better one, or proves it the largest
        (Dinkelbach's iteration). One search is usually enough.
        """
        gains = super().gains(values)
        while gains.max() > 0 and len(points := self.search(values, gains.max() * (1 + 1e-12))):
            whole = partition_cost(values, self.code, points[:0])
            saving = (whole - partition_cost(values, self.code, points)) / len(points)
            if saving <= gains.max():
                break
            gains[points] = saving
        return gains
