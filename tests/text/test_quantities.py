import random

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.text import numbers
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import (
    parse_amount,
    parse_rate,
    parse_time,
    rate_text,
    stated_time_unit,
    time_text,
)
from rapdesk.text.units import TIME_UNITS, rate_unit, time_factor


@pytest.fixture(autouse=True)
def english_settings(monkeypatch):
    monkeypatch.setattr(numbers, "local_mark", lambda: ".")


@pytest.mark.parametrize(
    ("text", "unit", "time"),
    [
        ("5 years", "h", 43800), ("5y", "hours", 43800), ("50 000 h", "h", 50000), ("50,000 hrs.", "h", 50000),
        ("50\u202f000", "", 50000), ("4380 h", "years", 0.5), ("1,5 days", "h", 36), ("90 min", "h", 1.5),
        ("18 months", "yr", 1.5), ("2 weeks", "d", 14), ("1.2 million hours", "h", 1.2e6), ("50k h", "h", 5e4),
        ("50k", "h", 5e4), ("2 Mh", "h", 2e6), ("2×10⁵ h", "h", 2e5), ("10^5", "h", 1e5), ("５ years", "days", 1825),
        ("300 cycles", "cycles", 300), ("1 cycle", "Cycles", 1), ("2 million cycles", "cycles", 2e6),
        ("40 km", "km", 40), ("3 take-offs/leg", "take-offs/leg", 3), ("500 h", "1000 h", 0.5),
    ],
)  # fmt: skip
def test_a_time_is_converted_to_the_unit_of_the_system(text, unit, time):
    assert parse_time(text, unit) == pytest.approx(time, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    [
        "2e-6", "2000 FIT", "2000fits", "2 FPMH", "1/500000", "1 / 500 000 h", "1 in 500,000 hours", "2E-6/hr",
        "2 E-6/hr", "2 x10^-6 h^-1", "2×10⁻⁶ h⁻¹", "2·10−6 h-1", "2e-6 1/h", "2 per million hours", "2/10^6 h",
        "2 failures per 10⁶ h", "2/1e6 h", "2 f/Mh", "0.01752/year", "0.01752 per yr", "1.752 %/a", "0.01752 a⁻¹",
        "0.2%/1000 h", "0,000 002", "1.752% p.a.", "1/(500000 h)",
    ],
)  # fmt: skip
def test_a_rate_is_read_in_any_spelling(text):
    assert parse_rate(text, "h") == pytest.approx(2e-6, rel=1e-14)


@pytest.mark.parametrize(
    "text",
    ["E-6/hr", "×10⁻⁶ h⁻¹", "x 10-6/h", "per 10^6 hours", "10⁶ h", "1/10^6h", "failures/million hrs", "1E-06 / h",
     "x10^6 /h", "/1,000,000 operating hours", "ppm/h", "10E-6/h", "10^-6 failures/h"],
)  # fmt: skip
def test_a_heading_for_rates_per_million_hours(text):
    assert (float(rate_unit(text).size), rate_unit(text).is_time) == (1e-6, True)


def test_rates_follow_the_unit_of_the_system():
    assert parse_rate("120 FIT", "years") == pytest.approx(120e-9 * 8760)
    assert parse_rate("1/20", "years") == 0.05
    assert parse_rate("3 per million cycles", "cycles") == 3e-6
    assert parse_rate("50 000 h", "h", or_time=True) == 2e-5
    assert parse_time("100 FIT", "h", or_rate=True) == pytest.approx(1e7)


@pytest.mark.parametrize(
    ("text", "unit", "amount"),
    [
        ("$1,200.50", "", 1200.5), ("1.200,50 €", "EUR", 1200.5), ("1,200", "$", 1200), ("12,5", "", 12.5),
        ("CHF 1'200.-", "", 1200), ("€12,000", "k€", 12), ("$1.2M", "USD", 1.2e6), ("15k", "€", 15000),
        ("500 g", "kg", 0.5), ("2 m³", "m3", 2), ("3 racks", "racks", 3), ("₹1,20,000", "", 120000),
    ],
)  # fmt: skip
def test_amounts_take_separators_and_signs(text, unit, amount):
    assert parse_amount(text, unit) == amount


@pytest.mark.parametrize(
    ("parse", "text", "unit", "remedy"),
    [
        (parse_time, "5 m", "h", "minutes or months"),
        (parse_time, "5 years", "cycles", "Give it in cycles"),
        (parse_time, "5 yeers", "h", "Use h, days"),
        (parse_time, "5 years", "", "Set its time unit"),
        (parse_time, "120 FIT", "h", "Type a time"),
        (parse_time, "1 year 6 months", "h", "Use h, days"),
        (parse_time, "soon", "h", "not a number"),
        (parse_rate, "50000 h", "h", "type 1/50000 h"),
        (parse_rate, "1/0", "h", "above 0"),
        (parse_rate, "120 FIT", "cycles", "Give it in cycles"),
        (parse_amount, "$5", "€", "not in €"),
        (parse_amount, "5k", "k€", "not in k€"),
        (parse_amount, "5 kg", "", "resource has none"),
    ],
)
def test_doubtful_text_is_refused_with_the_remedy(parse, text, unit, remedy):
    with pytest.raises(RapDeskError, match=remedy):
        parse(text, unit)


def test_a_lone_separator_goes_by_the_regional_settings(monkeypatch):
    assert [parse_typed(text) for text in ("1,234", "1.234", "0,999", "99,999%")] == [
        1234,
        1.234,
        0.999,
        0.99999,
    ]
    monkeypatch.setattr(numbers, "local_mark", lambda: ",")
    assert [parse_typed(text) for text in ("1,234", "1.234")] == [1.234, 1.234]
    with pytest.raises(RapDeskError, match="could mean"):
        parse_time("50.000 h", "h")


def test_only_units_of_the_same_kind_convert():
    assert (time_factor("years", "h"), time_factor("hr", "Hours"), time_factor("kcycles", "cycles")) == (
        8760,
        1,
        1e3,
    )
    assert {time_factor("h", "cycles"), time_factor("", "h"), time_factor("", "")} == {None}
    assert [stated_time_unit(text) for text in ("5 yr", "9 FIT", "7 cycles", "7")] == [
        "years",
        "h",
        "cycles",
        "",
    ]


def test_what_is_written_reads_back():
    draw = random.Random(1)
    for _ in range(300):
        value, unit = 10 ** draw.uniform(-14, 14), draw.choice([*TIME_UNITS, "", "cycles", "km", "1000 h"])
        assert parse_time(time_text(value, unit), unit) == pytest.approx(value, rel=1e-11)
        assert parse_rate(rate_text(value, unit), unit) == pytest.approx(value, rel=1e-11)
