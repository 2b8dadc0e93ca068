"""What `ssa_frequency` learns from a change-free history, under each of its rules."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.ssa.pivot import normal_scores
from cpdbench.errors import InputError
from cpdbench.signal.heterogeneity import Windows, moving_index, refuse_silent_base
from cpdbench.signal.oscillation import esprit, fit_sinusoid, integral_index, spectral_peak
from cpdbench.signal.subspace import leading_subspace


class Reference(NamedTuple):
    """The signal as the history showed it."""

    frequency: float
    level: float
    #: From values to the statistic of each test stretch among them.
    score: Callable[[Floats], Floats]
    #: The statistic at the history's last value.
    opening: float = np.nan
    #: What the user should know about this history.
    caveats: tuple[str, ...] = ()


@dataclass(frozen=True)
class LinearRule:
    """Kononykhin's Algorithms 3 and 5, where None is estimated.

    The row function is expected to rise along a straight line from a floor to a ceiling. The
    statistic is the number of steps that the line takes to reach the function's value.
    """

    history: int
    windows: Windows
    min_shift: float
    frequency: float | None
    floor: float | None

    def learn(self, history: Floats) -> Reference:
        """Raises `InputError` for a history that is of no use."""
        windows = self.windows
        refuse_silent_base(history[: windows.base])
        basis = leading_subspace(history[: windows.base], windows.window, windows.rank)
        indices = moving_index(history, basis, windows.test)
        frequency = self.frequency or self._estimate_frequency(history)
        floor = _upper_quartile(indices[:-1]) if self.floor is None else self.floor
        shifted = frequency + self.min_shift
        shifted = shifted if shifted < 0.5 else abs(frequency - self.min_shift)
        ceiling = integral_index(frequency, shifted, windows.window)
        if ceiling <= floor:
            raise InputError(
                f"a shift of {self.min_shift:g} raises the index to {ceiling:.3f}, and noise "
                f"alone to {floor:.3f}; raise min_shift or window, or use rule: calibrated"
            )
        slope = (ceiling - floor) / (windows.test - 1)
        return Reference(
            frequency,
            level=0.0,
            score=lambda values: (moving_index(values, basis, windows.test) - floor) / slope,
            # The thesis searches the history too, but no alarm is possible before its end.
            opening=(indices.max() - floor) / slope,
        )

    def _estimate_frequency(self, history: Floats) -> float:
        frequency = esprit(history, self.windows.window)
        if frequency is None or spectral_peak(history) is None:
            raise _no_oscillation(history, "remove any level or trend")
        return frequency


@dataclass(frozen=True)
class CalibratedRule:
    """The row function against the plane of a fitted sinusoid, as a normal score."""

    history: int
    windows: Windows

    def learn(self, history: Floats) -> Reference:
        """Raises `InputError` for a history that is of no use."""
        refuse_silent_base(history)
        if (fit := fit_sinusoid(history)) is None:
            raise _no_oscillation(history, "remove any trend")
        caveats: tuple[str, ...] = ()
        if abs(fit.noise_correlation) > 4 / np.sqrt(len(history)):
            caveats = (
                "The history is not one sinusoid in white noise (neighbouring residuals have "
                f"correlation {fit.noise_correlation:.2f}), so the false-alarm level may not hold.",
            )
        score = partial(normal_scores, fit=fit, window=self.windows.window, history=len(history))
        return Reference(fit.frequency, fit.level, score, caveats=caveats)


Rule = LinearRule | CalibratedRule


def _upper_quartile(values: Floats) -> float:
    """`np.percentile(values, 75)`, without its overhead."""
    return float(np.interp(0.75 * (len(values) - 1), np.arange(len(values)), np.sort(values)))


def _no_oscillation(history: Floats, advice: str) -> InputError:
    return InputError(
        f"no oscillation was found in the history of {len(history)} values, so there is no "
        f"frequency to watch; {advice}, or give a `history` that holds several cycles"
    )
