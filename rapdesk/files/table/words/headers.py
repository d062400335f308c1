"""What a header says of its column, by its words alone."""

import re
import unicodedata
from functools import cache, lru_cache

from rapdesk.core.lives import LIVES
from rapdesk.core.model.problem import COUNT
from rapdesk.files.table import roles
from rapdesk.files.table.roles import GROWTH, NOTES, RESOURCE, UNKNOWN, Column
from rapdesk.files.table.words import vocabulary
from rapdesk.files.table.words.header_units import (
    is_unit_word,
    spaced,
    stated_duration,
    stated_rate,
    stated_span,
    states_percent,
)
from rapdesk.text.numbers import CURRENCY

_GREEK = {
    "λ": "lambda",
    "β": "beta",
    "η": "eta",
    "α": "alpha",
    "μ": "mu",
    "σ": "sigma",
    "θ": "theta",
    "π": "pi",
}
_GREEK |= {"γ": "gamma", "ß": "beta"}
_BRACKETED = re.compile(r"(.+?) ?[(\[（【]([^(\[（【]*)[)\]）】]")
_BARE_UNIT = r"kg|g|lbs?|t|w|kw|l|m3|cm3|mm3|usd|eur|gbp|chf|[$€£¥%]"


@lru_cache(maxsize=4096)
def words_of(header: str) -> str:
    """The header's words, in lower case, without accents, and with Greek letters spelt out."""
    text = re.sub("[λβηαμσθπγ]|^ß$", lambda sign: f" {_GREEK[sign[0]]} ", spaced(header))
    letters = "".join(each for each in unicodedata.normalize("NFD", text) if not unicodedata.combining(each))
    return " ".join(re.findall(r"[^\W_]+|#", letters))


def label_of(header: str) -> str:
    """The header's words outside brackets."""
    return words_of(re.sub(r"(?<=.)[(\[（【][^)\]）】]*[)\]）】]", " ", header))


def core_of(header: str) -> str:
    """The header's words that are neither a unit nor mere filling, such as "average"."""
    words = label_of(header).split()
    return " ".join(
        word
        for place, word in enumerate(words)
        if not vocabulary.FILLING.fullmatch(word) and not (is_unit_word(word) and (place or len(word) > 1))
    )


def name_kind(header: str) -> str:
    """Which of the vocabulary's kinds of name the column would hold; "" if none."""
    label = label_of(header)
    return next((kind for kind, pattern in vocabulary.NAME_KINDS.items() if re.fullmatch(pattern, label)), "")


@lru_cache(maxsize=4096)
def read_header(header: str) -> Column:
    header = " ".join(header[:600].split())
    if explicit := re.fullmatch(r"(uses|growth): (.+?)(?: \[(.*)\])?", header):
        return Column(RESOURCE if explicit[1] == "uses" else GROWTH, explicit[2], explicit[3] or "")
    role, words = _role(header), words_of(header)
    model = next((name for name in LIVES if name in words.replace("log normal", "lognormal").split()), "")
    if role in (UNKNOWN, NOTES):
        return Column(role)
    return Column(role, model, unit_for(role, header), bool(vocabulary.TOTAL.search(words)))


@cache
def _roles_by_name() -> dict[str, str]:
    """Each role by its own name, and by its figure's label in the window."""
    labels = {words_of(figure.label): role for role, figure in roles.FIGURES.items()}
    return labels | {role.casefold(): role for role in roles.ROLES if role not in vocabulary.NOT_BY_NAME}


def _role(header: str) -> str:
    label, core, words = label_of(header), core_of(header), words_of(header)
    if role := _roles_by_name().get(label):
        return role
    for role, pattern in vocabulary.WHOLE.items():
        if re.fullmatch(pattern, label) or (role not in roles.TEXTS and re.fullmatch(pattern, core)):
            return role
    for text in (label, words):
        for role, pattern in vocabulary.WITHIN.items():
            if re.search(rf"\b(?:{pattern})\b", text):
                return NOTES if vocabulary.ABOUT_A_FIGURE.search(label) else role
    return NOTES if is_label(header) else UNKNOWN


def is_label(header: str) -> bool:
    """Whether the column only names, places or rates a part, so that its numbers bear on nothing."""
    label = label_of(header)
    is_amount = label.split(" ")[0] in vocabulary.USUAL_RESOURCES and label.endswith(("rating", "year"))
    is_use = vocabulary.USAGE.search(label) or re.search(r"(?i)/ ?year", header)
    return bool(re.fullmatch(vocabulary.LABELS, label)) and not (is_amount or is_use)


def unit_for(role: str, header: str) -> str:
    """The unit that a header states, given the column's role."""
    if role in roles.MONEY_RATES:
        money = re.search(rf"(?<![A-Za-z])[kKM]?(?:{CURRENCY})", header)
        return f"{money[0] if money else ''} {stated_rate(header)}".strip()
    if any(role in pair for pair in roles.BOUNDS.values()):
        header = vocabulary.PERCENTILE.sub("", header)
    if role in roles.RATES:
        is_annual = "afr" in words_of(header).split() and stated_rate(header) in ("", "%")
        return stated_rate(f"{header} per year" if is_annual else header)
    if role == roles.MISSION and (bracketed := _BRACKETED.fullmatch(header)):
        return bracketed[2].strip()
    if role in roles.SPANS:
        return stated_span(header, may_be_minutes=role in roles.DURATIONS)
    if role in roles.CHANCES or role == roles.FACTOR:
        duration = stated_duration(header) if role in roles.LASTING else ""
        return f"{'%' * states_percent(header)} {duration}".strip()
    if role in (roles.CAPACITY, roles.DEMAND):
        return resource_named(header)[1] or "".join(re.findall(r"(?<=[ _])(?:[kM]?W|[kM]?VA|%)$", header))
    return resource_named(header)[1] if role in roles.AMOUNTS else ""


def resource_named(header: str) -> tuple[str, str]:
    """The name, in lower case, and the unit of the resource that a column would be."""
    label, unit = " ".join(header[:600].split()), ""
    if bracketed := _BRACKETED.fullmatch(label):
        label, unit = bracketed[1], bracketed[2].strip()
    name = " ".join(label.replace("_", " ").lower().split())
    usual = "|".join(vocabulary.USUAL_RESOURCES)
    if not unit and (bare := re.fullmatch(rf"({usual})(?:,| in| /)? ({_BARE_UNIT})", name)):
        name, unit = bare[1], label[-len(bare[2]) :]
    return name, unit


def resource_column(name: str, unit: str) -> Column:
    return Column(RESOURCE, f"unit {name}" if name == COUNT else name, unit)


def is_price(resource: str) -> bool:
    return (usual_resource(resource) or ("",))[0] == "cost"


def usual_resource(header: str) -> tuple[str, str] | None:
    """The name and the unit, if the header means one unit's cost, weight, mass, volume or power."""
    name, unit = resource_named(header)
    label = words_of(name) if name in vocabulary.USUAL_RESOURCES else label_of(header)
    if not unit and (
        bare := re.search(rf"(?i)(?:[ _/]|(?-i:(?<=[a-z])(?=[A-Z])))({_BARE_UNIT})$|([$€£¥])", header)
    ):
        unit, label = bare[1] or bare[2], label_of(header[: bare.start()] + header[bare.end() :])
    core = " ".join(word for word in label.split() if not vocabulary.RESOURCE_FILLING.fullmatch(word))
    return next(
        ((name, unit) for name, words in vocabulary.RESOURCES.items() if re.fullmatch(words, core)), None
    )
