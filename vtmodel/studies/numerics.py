"""A root finder and Student's t: too little to justify shipping SciPy."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from statistics import stdev

_CONFIDENCE = 0.95


def last_where(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The greatest value that passes a test, which `low` passes and `high` fails. It is found by bisection."""
    while high - low > 1e-9 * max(1.0, low):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return low


def confidence_margin(values: Sequence[float]) -> float:
    """Half the width of the 95% confidence interval of the mean. NaN for fewer than two values."""
    n = len(values)
    return _critical_t(n - 1) * stdev(values) / math.sqrt(n) if n > 1 else math.nan


@cache
def _critical_t(freedom: int) -> float:
    return last_where(lambda t: _within(t, freedom) < _CONFIDENCE, 0.0, 100.0)


def _within(t: float, freedom: int) -> float:
    """P(|T| < t), by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    angle = math.atan(t / math.sqrt(freedom))
    odd = freedom % 2
    term, total = math.cos(angle) if odd else 1.0, 0.0
    for power in range(odd, freedom - 1, 2):
        total += term
        term *= math.cos(angle) ** 2 * (power + 1) / (power + 2)
    return 2 / math.pi * (angle + math.sin(angle) * total) if odd else math.sin(angle) * total
