import pytest

from rapdesk.core.time_units import years_in


@pytest.mark.parametrize(
    ("unit", "hours"),
    [
        ("h", 1),
        ("1000 Hours", 1e3),
        ("1,000 h", 1e3),
        ("kh", 1e3),
        ("10^6 h", 1e6),
        ("10⁶ h", 1e6),
        ("0.5 days", 12),
    ],
)
def test_a_multiple_of_a_time_is_a_time(unit, hours):
    assert years_in(unit) == pytest.approx(hours / 8760)


@pytest.mark.parametrize("unit", ["", "cycles", "km", "1000", "0 h", "/h", "per year"])
def test_a_label_or_a_rate_is_not(unit):
    assert years_in(unit) is None
