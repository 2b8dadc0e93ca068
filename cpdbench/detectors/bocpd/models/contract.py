"""What the filter asks of a model.

A model is a NamedTuple of arrays whose `fit` and `absorb` are compiled into the filter, so it
needs no compiled entry point of its own. They must not allocate.
"""

from typing import Any, Protocol, Self

from numba.extending import overload

from cpdbench.arrays import Floats
from cpdbench.compiled import Function
from cpdbench.detectors.bocpd.borrowing import BORROWING, FUSED

#: Standardised values are cut to this size, so that sums of their squares stay finite.
LARGEST = 1e140


class Model(Protocol):
    """A run is the hypothesis that exactly the last so many values share one law.

    State arrays have a slot for each run, and tables an entry for each run length from 1 up.
    """

    @classmethod
    def sized(cls, learn: int, slots: int) -> Self:
        """With room for this many runs. Not compiled."""

    @property
    def evidence(self) -> Floats:
        """(members, slots), by run length: the log marginal likelihood of the run's values.

        A mixture has a row for each member, its prior share included. A term that depends on
        one value alone may be left out, since it cancels between runs.
        """

    def fit(self, sample: Floats) -> bool:
        """Learn the prior. True if it allows one value only, that of a constant sample."""

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        """Open a run in slot `newest`, and add the segment's last value to `count` runs.

        Slots rise with the run's length. Those past the oldest run are padding, and may hold
        anything finite. False if the value is impossible under every run.
        """


def _compiled_method(function: Function) -> Function:
    """Make `function(model, ...)`, in a kernel, call the model's method of the same name."""
    options: Any = {"fastmath": FUSED, "error_model": "numpy", **BORROWING}

    @overload(function, jit_options=options, strict=False)
    def _method_of(model: Any, *_: Any) -> Any:
        return getattr(model.instance_class, function.__name__)

    return function


@_compiled_method
def fit(model: Model, sample: Floats) -> bool:
    return model.fit(sample)


@_compiled_method
def absorb(model: Model, segment: Floats, newest: int, count: int) -> bool:
    return model.absorb(segment, newest, count)
