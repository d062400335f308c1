"""How well a row's failure rate is known, as an error factor: the rate's 95th percentile over its median."""

import math
from collections.abc import Callable, Sequence
from statistics import NormalDist

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import figure
from rapdesk.files.table import roles
from rapdesk.files.table.roles import ERROR_FACTOR, MTBF, RATE, Column
from rapdesk.files.table.words.vocabulary import PERCENTILE

_NORMAL = NormalDist()
_USUAL_PERCENTILE = 95
_DEVIATIONS = _NORMAL.inv_cdf(_USUAL_PERCENTILE / 100)


def upper_percentile(header: Sequence[str], columns: Sequence[Column]) -> float:
    """Which percentile the upper bound is: 95 for "5%" and "95%", and 97.5 for both ends of a "95% CI"."""
    bounds = {bound for pair in roles.BOUNDS.values() for bound in pair}
    found = (
        PERCENTILE.search(text) for text, column in zip(header, columns, strict=True) if column.role in bounds
    )
    stated = [float(each[1] or each[2]) for each in found if each]
    if len(stated) != 2 or max(stated) <= 50:
        return _USUAL_PERCENTILE
    return 50 + stated[0] / 2 if stated[0] == stated[1] else max(stated)


def take_bounds(values: dict[str, float], percentile: float, warn: Callable[[str], None]) -> None:
    """Replaces a lower and an upper bound by the error factor of the lognormal distribution that they span."""
    for role, bounds in roles.BOUNDS.items():
        lower, upper = (values.pop(bound, None) for bound in bounds)
        if lower is None and upper is None:
            continue
        estimate = values.get(role)
        if lower and upper:
            ratio = math.sqrt(upper / lower)
        elif estimate and (lower or upper):
            ratio = upper / estimate if upper else estimate / (lower or 1)
        elif estimate is None:
            raise RapDeskError(
                f"gives only one bound of its {role}. Fill in the other, or the {role} itself."
            )
        else:
            continue
        if ratio < 1:
            raise RapDeskError(f"the bounds of its {role} are the wrong way round. Correct them.")
        spread = math.log(ratio) / _NORMAL.inv_cdf(percentile / 100)
        values.setdefault(ERROR_FACTOR, _rounded(math.exp(_DEVIATIONS * spread)))
        if lower and upper and values.keys().isdisjoint((RATE, MTBF)):
            middle = math.sqrt(lower * upper)
            values[RATE] = (middle if role == RATE else 1 / middle) * math.exp(spread**2 / 2)
            warn(
                "With only its bounds given, a rate is the mean of the lognormal distribution between them ({rows})."
            )


def error_factor_of_count(failures: float) -> float:
    """Under Jeffreys' prior, a rate has a gamma distribution whose shape is the count of failures and a half."""
    from scipy.special import gammaincinv

    return _rounded(gammaincinv(failures + 0.5, 0.95) / gammaincinv(failures + 0.5, 0.5))


def mean_over_median(error_factor: float) -> float:
    return math.exp((math.log(error_factor) / _DEVIATIONS) ** 2 / 2)


def _rounded(error_factor: float) -> float:
    return min(float(f"{error_factor:.12g}"), figure(Component, "error_factor").bounds[1])
