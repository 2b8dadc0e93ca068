"""A polynomial trend plus any noise."""

from cpdbench.arrays import Floats, Indices
from cpdbench.parameters import Number
from cpdbench.processes.signal_in_noise import SignalInNoise


class Trend(SignalInNoise):
    """level + slope u + quadratic u^2 + cubic u^3, plus noise; u is the index minus origin."""

    kind = "trend"
    level: Number = 0.0
    """The trend at the origin."""
    slope: Number = 0.0
    """Its rise per value there."""
    quadratic: Number = 0.0
    """The coefficient of u^2."""
    cubic: Number = 0.0
    """The coefficient of u^3."""
    origin: Number = 0.0
    """An index of the series. Put it at the change for a new slope without a jump."""

    def signal(self, t: Indices) -> Floats:
        u = t - float(self.origin)
        return self.level + u * (self.slope + u * (self.quadratic + u * self.cubic))
