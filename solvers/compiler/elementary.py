"""Sine, cosine, exponential and logarithm as straight-line code, for doubles and packs alike.

A call into the C library costs more than all the rest of a typical model's rates, and takes one lane at a time.
These are good to a few units in the last place (for the waves, of the argument's last place).
"""

import math
from collections.abc import Sequence

from solvers.compiler.emit import Value

_ROUNDER = 1.5 * 2.0**52  # adding it rounds to a whole number, which is then the low bits
_PI_LOW = 1.2246467991473532e-16
_LN2_HIGH, _LN2_LOW = 6.93147180369123816490e-01, 1.90821492927058770002e-10


def _polynomial(x: Value, coefficients: Sequence[float]) -> Value:
    """Estrin's scheme, lowest power first: its chains are short, so the processor can overlap them."""
    terms = [x * high + low for low, high in zip(coefficients[::2], coefficients[1::2], strict=True)]
    while len(terms) > 1:
        x = x * x
        terms = [terms[i + 1] * x + terms[i] if i + 1 < len(terms) else terms[i] for i in range(0, len(terms), 2)]
    return terms[0]


def sin_near_zero(x: Value) -> Value:
    """For angles within a quarter turn of zero."""
    with x.code.fusing():
        square = x * x
        return x + x * square * _polynomial(square, [(-1) ** n / math.factorial(2 * n + 1) for n in range(1, 11)])


def _wave(x: Value, shift: float) -> Value:
    """sin(x + shift·π), from the nearest whole multiple of π."""
    rounded = x * (1 / math.pi) + shift + _ROUNDER
    turns = rounded - _ROUNDER - shift
    with x.code.fusing():
        rest = x - turns * math.pi - turns * _PI_LOW
    sine = sin_near_zero(rest)
    return sine.bits().bitwise("xor", rounded.bits().bitwise("shl", 63)).as_real().at_most(1.0).at_least(-1.0)


def sin(x: Value) -> Value:
    return _wave(x, 0.0)


def cos(x: Value) -> Value:
    return _wave(x, 0.5)


def exp(x: Value) -> Value:
    rounded = x * (1 / math.log(2)) + _ROUNDER
    doublings = rounded - _ROUNDER
    with x.code.fusing():
        rest = x - doublings * _LN2_HIGH - doublings * _LN2_LOW
        near_one = _polynomial(rest, [1 / math.factorial(n) for n in range(14)])
    scale = rounded.bits().bitwise("add", 1023).bitwise("shl", 52).as_real()
    return (x < -708).choose(0.0, (x > 709).choose(math.inf, near_one * scale))


def log_of_normal(x: Value) -> Value:
    """Only for positive, finite, normal numbers."""
    root_half = 0x3FE6A09E667F3BCD
    exponent = x.bits().bitwise("sub", root_half).bitwise("ashr", 52)
    mantissa = x.bits().bitwise("sub", exponent.bitwise("shl", 52)).as_real()
    doublings = exponent.bitwise("add", 0x4338000000000000).as_real() - _ROUNDER
    with x.code.fusing():
        ratio = (mantissa - 1) / (mantissa + 1)
        return ratio * _polynomial(ratio * ratio, [2 / (2 * n + 1) for n in range(10)]) + doublings * math.log(2)
