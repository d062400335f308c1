"""A row's life, from whichever figures it gives. The models are known only by their descriptions."""

import math
import re
from collections.abc import Callable

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.lives import LIVES, Life
from rapdesk.files.table import roles
from rapdesk.files.table.roles import LIFE_ROLES, MTBF, RATE, RELIABILITY, SHAPE


def _model_with(*wanted: str) -> str | None:
    return next((model for model, fields in LIFE_ROLES.items() if set(fields.values()) == set(wanted)), None)


def scaled_model() -> str:
    """The model that a shape belongs to when none is named."""
    return _model_with(roles.SCALE, SHAPE) or ""


def named_model(text: str) -> str:
    """The model that a cell such as "Log-normal" or "Weibull 2P" names."""
    letters = re.sub(r"[^a-z]", "", text.lower())
    if letters.startswith(("constant", "poisson")):
        return _model_with(RATE) or ""
    for model in LIVES:
        if len(letters) > 2 and (model.startswith(letters) or model in letters):
            return model
    raise RapDeskError(f"the life model {quoted(text)} is unknown. Use one of {', '.join(LIVES)}.")


def life_of(
    values: dict[str, float], named: str, duration: float | None, warn: Callable[[str], None]
) -> Life:
    """`values` holds the row's figures by role, with times in one unit. `duration` is what a reliability is for."""
    source = next(role for role in roles.LIFE_SOURCES if role in values)
    shape_roles = (
        SHAPE,
        *(LIFE_ROLES[model][life.shape_field] for model, life in LIVES.items() if life.shape_field),
    )
    shape_role = next((role for role in shape_roles if role in values), None)
    shape = values[shape_role] if shape_role else None
    if shape == 0:
        raise RapDeskError("has a shape of 0. Correct it.")
    model = named or _implied_model(source, shape_role, values, warn)
    kind, fields = LIVES[model], LIFE_ROLES[model]
    if not kind.shape_field and shape not in (None, 1):
        raise RapDeskError(
            f"a shape ({shape:g}) does not go with its {kind.title.lower()} life. Clear one of the two."
        )
    if source in fields.values() and not (source == RELIABILITY and duration):
        given = values | ({fields[kind.shape_field]: shape} if kind.shape_field and shape else {})
        if missing := [role for role in fields.values() if role not in given]:
            raise RapDeskError(f"a {kind.title} life also needs its {missing[0]}. Fill it in.")
        return kind.from_data({"model": model} | {field: given[role] for field, role in fields.items()})
    if not kind.timed and source == RELIABILITY:
        kind = LIVES[_model_with(RATE) or model]
    if not kind.timed:
        raise RapDeskError(f"it gives a {source}, but is marked {quoted(model)}. Correct one.")
    if kind.shape_field and shape is None:
        raise RapDeskError(f"a {kind.title} life also needs its {fields[kind.shape_field]}. Fill it in.")
    return _derived(kind, source, values[source], shape, duration, warn)


def _implied_model(
    source: str, shape_role: str | None, values: dict[str, float], warn: Callable[[str], None]
) -> str:
    constant = _model_with(RATE) or ""
    shape = values[shape_role] if shape_role else None
    if source == roles.SCALE and shape is None:
        raise RapDeskError("has a scale but no shape. Fill in the shape.")
    for model, life in LIVES.items():
        if life.tunable and source in LIFE_ROLES[model].values():
            return model
    if shape_role is None or shape is None or (shape == 1 and source not in (RATE, *roles.TIME_SCALES)):
        return _model_with(source) or constant
    # A rate with a whole shape counts phases.
    if (own := _model_with(source, shape_role)) and (source != RATE or shape.is_integer()):
        return own
    model = next(
        name
        for name, fields in LIFE_ROLES.items()
        if shape_role in fields.values() and RATE not in fields.values()
    )
    warn(
        f"The {source} with its {shape_role} was read as a {LIVES[model].title} life ({{rows}}). "
        f'A column "{roles.MODEL}" can name another.'
    )
    return model


def _derived(
    kind: type[Life],
    source: str,
    value: float,
    shape: float | None,
    duration: float | None,
    warn: Callable[[str], None],
) -> Life:
    """The life of this model that a figure other than one of its own fields describes."""
    if source == RELIABILITY:
        if not duration:
            raise RapDeskError(
                f"a {kind.title} life needs a rate, a time, or the duration of its reliability. Add one."
            )
        if not value or (value == 1 and kind.shape_field):
            raise RapDeskError(
                f"no {kind.title} life has a reliability of {value:g} for a set time. Correct it."
            )
        return kind.like(abs(math.log(value)), duration, shape)
    if not value:
        raise RapDeskError(f"a {source} of 0 gives no life. Correct it.")
    if source == MTBF:
        return kind.with_mean(value, shape)
    if source in (roles.B10, roles.MEDIAN):
        if not kind.shape_field:
            warn(f"A {source} with no shape was read as a constant failure rate ({{rows}}).")
        return kind.like(-math.log(0.9 if source == roles.B10 else 0.5), value, shape)
    if source == RATE:
        warn(f"The rate of a {kind.title} life was read as 1 / its time scale ({{rows}}).")
    return kind.at_age(1, 1 / value if source == RATE else value, shape or 1)
