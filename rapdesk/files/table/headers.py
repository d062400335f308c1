"""What a column's header says: its role and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

RESOURCE, NOTES, IGNORE, GROWTH = "resource", "notes", "leave out", "growth"
RATE, MTBF, MISSION = "failure rate", "MTBF", "mission time"
LIVES = ("reliability", RATE, MTBF, "scale", "min reliability")
RULES = (
    "max",
    "min",
    "required",
    "strategies",
    "mixing",
    "switch reliability",
    "switch model",
    "load dependence",
    "dormancy",
)

_ROLE_PATTERNS = {
    "subsystem": r"sub ?systems?( name| id)?|stage",
    "component": r"components?( name| type| choice)?|part( name)?|choice",
    "reliability": r"(unit |component )?reliability|r",
    RATE: r"(failure|hazard) ?rates?( λ)?|rate|lambda|λ|fits?( rate)?|fpmh|failures",
    MTBF: r"mt[bt]f(( |/| or )mt[bt]f)?|mean time (between|to) failures?",
    "shape": r"(weibull |erlang )?shape( parameter| β| k)?",
    "scale": r"(weibull )?scale( parameter| η)?|characteristic life",
    "life model": r"life( model)?|distribution",
    "min reliability": r"min(imum)? reliability",
    "max reliability": r"max(imum)? reliability",
    "alpha": r"alpha|α",
    "beta": r"beta|β",
    MISSION: r"mission( time)?",
    "max": r"max(imum)?( units| count)?",
    "min": r"min(imum)?( units| count)?",
    "required": r"required( units)?|units required",
    "strategies": r"strateg(y|ies)",
    **{rule: rule for rule in RULES[4:]},
    NOTES: r"notes?|comments?|remarks?|description|supplier|vendor|manufacturer|sku|p/?n|mpn"
    r"|ref(erence)?|id|#|no|nr|item"
    r"|index|row|rev(ision)?|year|date|model|.* (no|nr|num|number|id|code|#)|part(no|number|#)|unnamed.*",
}
ROLES = (*_ROLE_PATTERNS, RESOURCE, GROWTH, IGNORE)
USUAL_RESOURCES = ("cost", "price", "weight", "mass", "volume", "power")

HOURS = {
    "hours": Decimal(1),
    "days": Decimal(24),
    "weeks": Decimal(168),
    "months": Decimal(730),
    "years": Decimal(8760),
    "thousand hours": Decimal(10**3),
    "million hours": Decimal(10**6),
    "billion hours": Decimal(10**9),
}
_HOUR = r" ?(h|hrs?|hours?)"
_TIME_PATTERNS = {
    "hours": _HOUR,
    "days": r"d|days?",
    "weeks": r"wks?|weeks?",
    "months": r"mo|months?",
    "years": r"a|y|yrs?|years?|annum",
    "thousand hours": rf"(k|thousand|1[, ]?000|1e3|10\^?3){_HOUR}",
    "million hours": rf"fpmh|(m|million|1[, ]?000[, ]?000|1e6|10\^?6|10\^?-6 ?/|1e-6 ?/){_HOUR}",
    "billion hours": rf"fits?|(billion|1e9|10\^?9|10\^?-9 ?/|1e-9 ?/){_HOUR}",
}
_BARE_UNIT = r"kg|g|lbs?|t|w|kw|l|m3|cm3|mm3|usd|eur|gbp|chf|[$€£¥%]"


@dataclass(frozen=True)
class Column:
    """`name` is the resource's name for a resource or a growth column, and the label for notes."""

    role: str
    name: str = ""
    unit: str = ""


def time_unit(text: str) -> str | None:
    """The key in HOURS for a span of time, or for the span that a rate is per."""
    text = unicodedata.normalize("NFKC", text).casefold().replace("−", "-").strip()
    text = re.sub(r"^(in |x ?|× ?)?((failures?|f|1) ?)??(per |/ ?)|^(in |x ?|× ?)|\^?-1$", "", text)
    return next((unit for unit, pattern in _TIME_PATTERNS.items() if re.fullmatch(pattern, text)), None)


def read_header(header: str) -> Column:
    """A header of no known role gives a resource; its cells decide whether that stands."""
    header = " ".join(header[:600].split())
    if explicit := re.fullmatch(r"(uses|growth): (.+?)(?: \[(.*)\])?", header):
        return Column(RESOURCE if explicit[1] == "uses" else GROWTH, explicit[2], explicit[3] or "")
    label, unit = header, ""
    if bracketed := re.fullmatch(r"(.+?) ?[(\[]([^(\[]*)[)\]]", header):
        label, unit = bracketed[1], bracketed[2].strip()
    words = " ".join(re.sub(r"[_\-.:*]", " ", label).casefold().split())
    for role, pattern in _ROLE_PATTERNS.items():
        if re.fullmatch(pattern, words):
            implied = words.split()[0] if role == RATE and words.startswith(("fit", "fpmh")) else ""
            return Column(role, header if role == NOTES else "", implied or unit)
        timed = role in (RATE, MTBF, MISSION, "scale", "reliability")
        if timed and (match := re.fullmatch(rf"(?:{pattern})(?:,? |(?=[/%]))(?P<unit>.+)", words)):
            rest = match["unit"]
            if (
                (rest.removeprefix("in ") in ("%", "percent", "pct"))
                if role == "reliability"
                else (time_unit(rest) or rest.startswith(("per ", "/")))
            ):
                return Column(role, "", rest)
    name = " ".join(label.replace("_", " ").lower().split())
    if not unit and (
        bare := re.fullmatch(rf"({'|'.join(USUAL_RESOURCES)})(?:,| in| /)? ({_BARE_UNIT})", name)
    ):
        name, unit = bare[1], label[-len(bare[2]) :]
    return Column(RESOURCE, name, unit)


def header_score(cells: Sequence[object]) -> int:
    """How many of the subsystem, the component and a life these cells name."""
    roles = {read_header(cell).role for cell in cells[:200] if isinstance(cell, str) and cell}
    return ("subsystem" in roles) + ("component" in roles) + bool(roles.intersection(LIVES))
