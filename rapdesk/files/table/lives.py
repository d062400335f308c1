"""A row's life, from whichever life columns it fills."""

from decimal import Decimal
from typing import Any

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.files.table.headers import LIVES, MTBF, RATE


def life_of(values: dict[str, Any]) -> dict[str, Any]:
    """`values` holds the row's filled cells by role, with times already in one unit."""
    given = [role for role in LIVES if role in values]
    if given == [RATE, MTBF] and abs(values[RATE] * values[MTBF] - 1) < Decimal("0.01"):
        given = [RATE]
    if len(given) > 1:
        raise RapDeskError(
            f"gives both {given[0]} and {given[1]}. Keep one, or mark the other column as notes."
        )
    source, shape, named = given[0], values.get("shape"), str(values.get("life model", "")).lower()
    life: dict[str, Any]
    if source == "min reliability":
        missing = [role for role in ("max reliability", "alpha", "beta") if role not in values]
        if missing:
            raise RapDeskError(f"a tunable life also needs {missing[0]}. Fill it in.")
        life = {"model": "tunable", "min": values[source], "max": values["max reliability"]}
        life |= {"alpha": values["alpha"], "beta": values["beta"]}
    elif source == "scale":
        if (shape := values.get("shape", values.get("beta"))) is None:
            raise RapDeskError("has a scale but no shape. Fill in the Weibull shape.")
        life = {"model": "weibull", "scale": values[source], "shape": shape}
    elif source == "reliability":
        life = {"model": "fixed", "reliability": values[source]}
    else:
        life = _rate_life(source, values[source], shape, named)
    if "shape" not in life and shape not in (None, 1):
        raise RapDeskError(
            f"a shape ({shape}) goes with a failure rate or a scale, not with {source}. Clear it."
        )
    if named and named != life["model"]:
        raise RapDeskError(
            f"its figures give a {life['model']} life, but it is marked {quoted(named)}. Correct one."
        )
    return {key: float(value) if isinstance(value, Decimal) else value for key, value in life.items()}


def _rate_life(source: str, value: Decimal, shape: Decimal | None, named: str) -> dict[str, Any]:
    if source == MTBF:
        if not value:
            raise RapDeskError("an MTBF of 0 has no failure rate. Correct it.")
        if shape not in (None, 1) and named != "erlang":
            raise RapDeskError(
                f"an MTBF with a shape ({shape}) could be Erlang or Weibull. Give a rate or a scale instead."
            )
        value = (shape or 1) / value
    if shape is None or named == "exponential" or (shape == 1 and source == MTBF and not named):
        return {"model": "exponential", "rate": value}
    return {"model": "erlang", "rate": value, "shape": shape}
