import random

import pytest

from rapdesk.text.labels import amount_text, gap_text


@pytest.mark.parametrize(
    ("amount", "text"),
    [(999.5, "999.5"), (1234.5, "1,234.5"), (19303.2, "19,303"), (2.5e9, "2,500,000,000"), (1e14, "1e14")],
)
def test_large_amounts_have_thousands_separators(amount, text):
    assert amount_text(amount) == text


def test_a_gap_is_never_rounded_down():
    assert [gap_text(each) for each in (0.004, 0.00401, 0.1, 0)] == ["0.4%", "0.41%", "10%", "0.0001%"]
    draw = random.Random(0)
    for gap in (10 ** draw.uniform(-6, 0) for _ in range(500)):
        assert gap <= float(gap_text(gap).removesuffix("%")) / 100 <= gap * 1.1
