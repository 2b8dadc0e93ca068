"""`log` and `exp` without branches or calls, so that a loop over them vectorises."""

import math
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

# Chebyshev interpolants, lowest power first, good to 2e-14: of log((1 + s) / (1 - s)) / s in
# s squared for |s| <= 0.1716, and of 2 ** f for |f| <= 0.5.
_LOG = (
    1.9999999999999465,
    0.6666666667966958,
    0.39999994881878065,
    0.2857216630578528,
    0.22174264605335972,
    0.19607677323475942,
)
_EXP2 = (
    1.000000000000014,
    0.6931471805599526,
    0.24022650695631514,
    0.05550410866428854,
    0.009618129195951041,
    0.001333355825801874,
    0.00015403432339553542,
    1.5252640059770786e-05,
    1.3259945262689143e-06,
    1.0212097549811005e-07,
)

_LN2 = math.log(2)
_MANTISSA_BITS = 52
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
#: Added to a float, it leaves the nearest whole number in the low bits.
_ROUNDER = 1.5 * 2.0**_MANTISSA_BITS
_EXP_LIMIT = 700.0
_LINE = 64

# Reassociation would undo the rounding trick, so these two allow fused multiply-adds only.
_exact_kernel = kernel(fastmath={"contract"}, forceinline=True)


def _reinterpreter(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        return builder.bitcast(arguments[0], context.get_value_type(target))

    return intrinsic(lambda _, value: (target(source), generate))


_bits_of = _reinterpreter(types.float64, types.int64)
_float_of = _reinterpreter(types.int64, types.float64)


def aligned(values: Floats) -> Floats:
    """A copy that starts on a cache line, so that no vector of it straddles two."""
    room = np.empty(values.size + _LINE // values.itemsize)
    skip = -room.ctypes.data % _LINE // values.itemsize
    copy = room[skip : skip + values.size].reshape(values.shape)
    copy[...] = values
    return copy


@_exact_kernel
def log(x: float) -> float:
    """For a positive, normal float. Any other gives a finite number with no meaning."""
    exponent = (_bits_of(x) - _ROOT_HALF) >> _MANTISSA_BITS
    mantissa = _float_of(_bits_of(x) - (exponent << _MANTISSA_BITS))
    s = (mantissa - 1) / (mantissa + 1)
    q = s * s
    c = _LOG
    series = c[0] + q * (c[1] + q * (c[2] + q * (c[3] + q * (c[4] + q * c[5]))))
    whole = _float_of(_bits_of(_ROUNDER) + exponent) - _ROUNDER
    return whole * _LN2 + s * series


@_exact_kernel
def exp(x: float) -> float:
    """0 below -700, and exp(700) above 700."""
    power = (x if x < _EXP_LIMIT else _EXP_LIMIT) * (1 / _LN2)
    rounded = power + _ROUNDER
    f = power - (rounded - _ROUNDER)
    c = _EXP2
    tail = c[5] + f * (c[6] + f * (c[7] + f * (c[8] + f * c[9])))
    series = c[0] + f * (c[1] + f * (c[2] + f * (c[3] + f * (c[4] + f * tail))))
    result = _float_of(_bits_of(series) + (_bits_of(rounded) << _MANTISSA_BITS))
    return result if x > -_EXP_LIMIT else 0.0
