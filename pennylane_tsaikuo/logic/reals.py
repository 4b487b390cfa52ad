"""A real cost as a sum of parities in floats, and what such a sum cannot hold.

Every coefficient is rounded to 53 bits of the largest value, and each row's value is the sum of them all. So a small
value beside a penalty of 1e18 is lost in an observable or a phase, however exactly the function itself is known.

>>> lost_value(np.array([0.37, 1e18]))
0.37
"""

import math

import numpy as np

from ..bits.columns import Array
from ..bits.spectra import walsh
from ..errors import TsaiKuoError
from .network import Weighted
from .polynomial import spectrum_of_values

# A value is lost if it is off by more than this, both in itself and as a share.
_TOLERANCE = 1e-6
_ROUNDING = 2.0**-53


def lost_value(values: Array) -> float | None:
    """The smallest of a table's values that its spectrum does not give back; None if there is none."""
    sizes, errors = np.abs(values), np.abs(walsh(spectrum_of_values(values)) - values)
    # Beside values that are all tiny, it is the middle one that says what is small.
    usual = float(np.median(sizes[sizes > 0])) if sizes.any() else 1.0
    lost = (errors > _TOLERANCE * sizes) & (errors > _TOLERANCE * min(usual, 1.0)) & (sizes > 0)
    return float(values[lost][np.argmin(sizes[lost])]) if lost.any() else None


def lost_weight(summands: Weighted, is_exact_enough: bool) -> float | None:
    """The same for a sum of terms. If `is_exact_enough`, sums that need no rounding lose nothing."""
    totals: dict[int, list[float]] = {}
    for literal, weight in summands:
        totals.setdefault(literal, []).append(weight)
    weights = [weight for weight in map(math.fsum, totals.values()) if weight]
    if not weights:
        return None
    whole, smallest = math.fsum(map(abs, weights)), min(weights, key=abs)
    if is_exact_enough and whole < 2**45 and all(float(weight).is_integer() for weight in weights):
        return None
    return smallest if whole * _ROUNDING > _TOLERANCE * max(abs(smallest), 1.0) else None


def too_spread(name: str, lost: float, what: str) -> TsaiKuoError:
    """The refusal."""
    return TsaiKuoError(
        f"The values of {name} are too far apart for floats to hold {what}: a part as small as {lost:.6g} would be "
        "lost beside the largest. Make the large values smaller; a penalty need only exceed the other costs."
    )
