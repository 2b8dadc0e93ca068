"""A function of the index plus any noise."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.processes.base import Process, Regime, draw_series
from cpdbench.processes.build import AnyProcess
from cpdbench.processes.laws import Normal


class SignalInNoise(Process):
    noise: AnyProcess = Normal()
    """Any process; by default standard normal values."""

    @abstractmethod
    def signal(self, t: Indices) -> Floats:
        """At these indices of the series."""

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.draw_regimes(rng, runs, [Regime(self, start, stop)])

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        noises: list[Regime] = []
        for process, start, stop in regimes:
            # The same noise on both sides of a change is one regime, and so runs on unbroken.
            if noises and noises[-1].process.identity() == process.noise.identity():
                noises[-1] = noises[-1]._replace(stop=stop)
            else:
                noises.append(Regime(process.noise, start, stop))
        signals = [process.signal(np.arange(start, stop)) for process, start, stop in regimes]
        return draw_series(rng, runs, noises) + np.concatenate(signals)

    @property
    def extends(self) -> bool:
        return self.noise.extends
