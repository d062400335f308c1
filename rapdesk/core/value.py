"""The base of every validated value, its field types, and validation failures in plain words."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from operator import attrgetter
from typing import Annotated, Any, NamedTuple, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.limits import MAX_NAME_LENGTH, MAX_NUMBER, MAX_UNITS


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _not_blank(name: str) -> str:
    if not name.strip():
        raise RapDeskError("is empty. Type a name.")
    return name


Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Amount = Annotated[Number, Field(ge=0, le=MAX_NUMBER)]
Positive = Annotated[Number, Field(gt=0, le=MAX_NUMBER)]
Probability = Annotated[Number, Field(ge=0, le=1)]
Factor = Annotated[Number, Field(ge=1, le=1000)]
Whole = Annotated[int, Field(strict=True), BeforeValidator(_whole)]
Count = Annotated[int, Field(strict=True, ge=1, le=MAX_UNITS), BeforeValidator(_whole)]
CountOrZero = Annotated[int, Field(strict=True, ge=0, le=MAX_UNITS), BeforeValidator(_whole)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=1_000_000)]
Name = Annotated[str, Field(strict=True, max_length=MAX_NAME_LENGTH), AfterValidator(_not_blank)]

_FAULTS = {
    "missing": "is missing. Add it.",
    "greater_than": "must be above {gt:g}, not {value}.",
    "greater_than_equal": "must be {ge:g} or more, not {value}.",
    "less_than": "must be below {lt:g}, not {value}.",
    "less_than_equal": "must be {le:g} or less, not {value}.",
    "finite_number": "must be a finite number, not {value}.",
    "float_type": "must be a number, not {value}.",
    "int_type": "must be a whole number, not {value}.",
    "bool_type": "must be true or false, not {value}.",
    "string_type": "must be text in quotes, not {value}.",
    "string_too_long": "is longer than {max_length} characters. Shorten it.",
    "tuple_type": "must be a list in [ ], not {value}.",
    "too_short": "is empty. Add at least {min_length}.",
    "too_long": "has more than the limit of {max_length:,} entries. Remove some.",
    "literal_error": "must be {expected}, not {value}.",
    "union_tag_invalid": "model must be one of {expected_tags}.",
    "union_tag_not_found": 'needs a "model", such as "fixed" or "exponential".',
    **dict.fromkeys(
        ("model_type", "dict_type", "model_attributes_type"), "must be an object in {{ }}, not {value}."
    ),
}


class Since(NamedTuple):
    """Marks a field with the format version that brought it. An unmarked one is of version 1."""

    version: int


class Value(BaseModel):
    """An immutable value that is valid by construction."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    @classmethod
    def from_data(cls, data: object) -> Self:
        """Validate decoded JSON; a fault is raised as one RapDeskError."""
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            raise RapDeskError(_describe(error, data)) from None

    def to_data(self) -> dict[str, Any]:
        return self.model_dump(mode="json", by_alias=True, exclude_defaults=True)

    def field_newer_than(self, version: int) -> tuple[int, str] | None:
        """The version and the name of a field in use that this format version lacks."""
        fields, read, defaults = _newer_fields(type(self), version)
        held = read(self)
        if held == defaults:
            return None
        return next(
            field for field, has, default in zip(fields, held, defaults, strict=True) if has != default
        )

    def changed(self, **changes: object) -> Self:
        """A validated copy with some fields replaced."""
        fields = type(self).model_fields
        return self.from_data(
            {fields[key].alias or key: value for key, value in (dict(self) | changes).items()}
        )


@cache
def _newer_fields(
    kind: type[Value], version: int
) -> tuple[list[tuple[int, str]], Callable[[Value], Any], tuple[Any, ...]]:
    """With a reader of them all and their defaults, since large problems ask for thousands of values."""
    fields = [
        (mark.version, name)
        for name, field in kind.model_fields.items()
        for mark in field.metadata
        if isinstance(mark, Since) and mark.version > version
    ]
    names = [name for _, name in fields]
    return fields, attrgetter(*names), tuple(kind.model_fields[name].default for name in names)


def require_distinct(values: Iterable[object], place: str, remedy: str = "Rename one of them.") -> None:
    listed = list(values)
    if len(set(listed)) < len(listed):
        value = next(value for value, times in Counter(listed).items() if times > 1)
        raise RapDeskError(f"{place}: duplicate {quoted(value)}. {remedy}")


def _describe(error: ValidationError, data: object) -> str:
    faults = error.errors(include_url=False)
    # A misspelt field also shows as a missing one; the misspelling is the cause.
    fault = next((each for each in faults if each["type"] == "extra_forbidden"), faults[0])
    context = fault.get("ctx", {})
    if fault["type"] == "extra_forbidden":
        word = str(fault["loc"][-1])
        hint = suggestion(word, sorted(set(_field_names(Value)) - {word}))
        reason = "unknown field. " + (hint if hint.endswith("?") else "Remove it or correct its spelling.")
    elif fault["type"] == "value_error":
        reason = str(context["error"])
    elif fault["type"] in _FAULTS:
        reason = _FAULTS[fault["type"]].format(value=quoted(fault["input"]), **context)
    else:
        reason = f"{fault['msg']}. Correct it."
    place = _place(fault["loc"], data)
    return f"{place}: {reason}" if place else reason


def _field_names(kind: type[Value]) -> Iterator[str]:
    yield from (field.alias or name for name, field in kind.model_fields.items())
    for subclass in kind.__subclasses__():
        yield from _field_names(subclass)


def _place(location: tuple[int | str, ...], data: Any) -> str:
    """`subsystems[0] "Pumps" > life > rate` for pydantic's path to a field."""
    parts: list[str] = []
    for step in location:
        if isinstance(step, int) and parts:
            data = data[step] if isinstance(data, list | tuple) else None
            name = data.get("name") if isinstance(data, dict) else None
            parts[-1] += f"[{step}]" + (f" {quoted(name)}" if isinstance(name, str) else "")
        elif not (isinstance(data, dict) and step not in data and step == data.get("model")):
            parts.append(quoted(str(step))[1:-1])
            data = data.get(step) if isinstance(data, dict) else None
    return " > ".join(parts)
