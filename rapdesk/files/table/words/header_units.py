"""The unit that a header states, however it is worked into the words."""

import re
from decimal import Decimal

from rapdesk.core.numerals import plain_text
from rapdesk.core.time_units import span_unit, time_name
from rapdesk.text.units import HOUR, is_money, per, rate_unit, states_rate

# What lives are counted in, where it is not time.
_COUNTS = (
    r"cycles?|demands?|operations?|ops|starts?|actuations?|landings?|flights?|missions?|rounds?|revolutions?|revs?"
    r"|km|kilomet(?:er|re)s?|miles?"
)
_POWERS = {"k": 3, "thousand": 3, "m": 6, "million": 6, "mio": 6, "mill": 6, "ppm": 6, "billion": 9}
_POWER = re.compile(
    r"(?<![\d.])(?:10 ?(?:\^|\*\*|e) ?[({]?[-+]?(\d{1,2})|10(?:-|(?=[69](?!\d)))(\d{1,2})(?!\d)"
    r"|(?:1(?:\.0+)? ?|(?<![a-z]))e ?[-+]?(\d{1,2})(?!\d)|1((?:[, ]?0){2,})(?![\d.]))"
    r"|\b(thousand|million|mio|mill|ppm|billion|[km](?= ?-?(?:h|hrs?|hours?|cycles?)\b))s?(?: ?-?(?=h|cycle)|\b)"
)
_NAMED = {r"\bfits?\b": "FIT", r"\b(fpmh|fmh|fpm)\b": "per million hours"}
_PERCENT = re.compile(r"%|\b(percent(age)?|pct)\b")
_DURATION = re.compile(r"(?<![\d.,^-])(\d[\d.,]*(?: \d{3})*(?:e\d+|\^\d+)?) ?-?([^\W\d]+)")
_UNIT_WORDS = re.compile(
    rf"(?:one|per|in|x|e|of|at|for|over|after|t|percent|pct|fh|{'|'.join(_POWERS)}|{_COUNTS})s?|\d+\w*"
)


def spaced(header: str) -> str:
    """In lower case, with the words of MTBF_hours and AvgAnnualRate apart."""
    text = plain_text(header[:600]).replace("_", " ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})|(?<=[A-Z]{3})(?=Hr)", " ", text)
    return re.sub(r"\b(mt[bt][fr])(?=[a-z]{2})", r"\1 ", text.casefold())


def is_unit_word(word: str) -> bool:
    return bool(_UNIT_WORDS.fullmatch(word) or (time_name(word) and word not in ("min", "d", "s", "a")))


def is_time_or_count(text: str) -> bool:
    unit = span_unit(text)
    return bool(unit and (unit.is_time or re.fullmatch(_COUNTS, unit.base)))


def is_rate(text: str) -> bool:
    unit = rate_unit(text) if states_rate(text) else None
    return bool(unit and is_time_or_count(unit.base))


def is_unit(text: str) -> bool:
    """Whether this text is a unit and no more, as in a row of units under the header."""
    text = text.strip("()[] ")
    if len(text) == 1 and text.isupper():
        return False
    is_figure = bool(re.match(r"\d", text)) and not re.match(
        r"1/|10(\^|[⁻⁶⁹³]|-\d)|1[eE][-+]?\d+ ?[/a-z]", text
    )
    return not is_figure and bool(
        is_rate(text) or is_time_or_count(text) or is_money(text) or text in ("%", "kg", "g", "lb")
    )


def states_percent(header: str) -> bool:
    return bool(_PERCENT.search(spaced(header)))


def states_multiple(header: str) -> bool:
    """Whether the header counts in thousands or more, as in "k€", "$000", "million hours" or "kW"."""
    prefixed = r"(?<![A-Za-z])(?:[kKM] ?(?:[$€£¥]|EUR|USD|GBP|W\b|VA\b)|[$€£¥] ?[kKMm]\b)|\((?:t|[kKM])\)"
    return bool(_power(spaced(header)) or re.search(rf"{prefixed}|000s?\b", header))


def stated_rate(header: str) -> str:
    """Such as "FIT" or "per 10^6 h", from the pieces of a unit in any order; "" if there are none."""
    text = spaced(header)
    for pattern, name in _NAMED.items():
        if re.search(pattern, text):
            return name
    power, base = _power(text), _base(_POWER.sub(" ", text), is_rate=True)
    several = re.search(r"(?:per|/) ?(\d+) ?[a-z]", _POWER.sub(" ", text))
    count = f"10^{power} " if power else f"{several[1]} " if several and base else ""
    if not base:
        return "%" if _PERCENT.search(text) else f"10^-{power}" * bool(power)
    return "% " * bool(_PERCENT.search(text)) + f"per {count}{base if count else per(base)[1:]}"


def stated_span(header: str, may_be_minutes: bool = False) -> str:
    """Such as "years" or "10^6 h"; "" if there is none. A bare "min" is a minimum unless `may_be_minutes`."""
    text = spaced(header)
    power, base = _power(text), _base(_POWER.sub(" ", text), is_rate=False)
    if not base and may_be_minutes and text.endswith(" min"):
        base = "min"
    if not base and re.search("[ _]a$", header):
        base = "years"
    return f"{f'10^{power} ' if power else ''}{base}".strip()


def stated_duration(header: str) -> str:
    """The time that a chance is for, as in "R(1000 h)" or "Annual failure probability"; "" if there is none."""
    text = re.sub(r"\bone\b", "1", spaced(header))
    for found in _DURATION.finditer(text):
        if is_time_or_count(f"{found[1]} {found[2]}"):
            return f"{found[1]} {found[2]}"
    base = stated_span(text)
    # A chance per demand or per mission is the chance for the mission as it stands.
    return base if (unit := span_unit(base)) and unit.is_time else ""


def _power(text: str) -> int:
    """The power of ten that the text names, whichever its sign."""
    for found in _POWER.finditer(text):
        if found[5]:
            return _POWERS[found[5]]
        return (
            Decimal(f"1{re.sub('[, ]', '', found[4])}").adjusted()
            if found[4]
            else int(found[found.lastindex or 0])
        )
    return 0


def _base(text: str, is_rate: bool) -> str:
    """The unit of time or the count that the text names."""
    times = []
    for found in re.finditer(r"[^\W\d]+", text):
        word, before, after = found[0], text[: found.start()].rstrip(), text[found.end() :].strip()
        name = HOUR if word in ("fh", "ophrs") else time_name(word)
        # The letters in λ_D or "MTBF A" are no units, unless they stand where only a unit would.
        is_set_off = bool(re.search(r"([(\[/]|\bper|\bin)$", before) or re.match(r"\^?-1", after))
        if is_rate and word in ("s", "d") and before[-1:] in "([" and not after.startswith(("^", "-")):
            continue
        if name and (
            is_set_off or word not in ("s", "d", "a", "min") or (word == "d" and not is_rate and not after)
        ):
            times.append((is_set_off, name))
    if times:
        return max(reversed(times), key=lambda time: time[0])[1]
    count = re.search(rf"\b(?:{_COUNTS})\b", text.removeprefix("mission"))
    return (count[0] if count[0] == "km" or count[0].endswith("s") else f"{count[0]}s") if count else ""
