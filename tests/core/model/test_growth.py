import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.formula import growth_table
from tests.builders import design, part, problem, subsystem


@pytest.mark.parametrize(
    ("formula", "at_three"),
    [
        ("n + exp(0.25*n)", 3 + math.exp(0.75)),
        ("2^n^2", 512),
        ("10-n^2", 1),
        ("-n^2+10", 1),
        ("sqrt(n*3)/ln(exp(2))", 1.5),
        ("1e1", 10),
    ],
)
def test_formulas_follow_the_usual_precedence(formula, at_three):
    assert growth_table(formula)[3] == pytest.approx(at_three)


@given(
    st.text(max_size=30)
    | st.lists(st.sampled_from([*"n+-*/^(). 0129e,", "exp", "ln", "sqrt", "1e999"]), max_size=60).map("".join)
)
def test_any_formula_is_evaluated_or_refused(formula):
    try:
        table = growth_table(formula)
    except RapDeskError as error:
        assert "arithmetic" in str(error) or "characters" in str(error)
    else:
        assert table.shape == (2001,)


def test_resource_use_follows_growth_overrides_and_the_highest_discount():
    resources = [
        {
            "name": "cost",
            "growth": "n^2",
            "discounts": [{"from": 3, "factor": 0.5}, {"from": 2, "factor": 0.9}],
        }
    ]
    mixed = subsystem(
        "S",
        part("A", cost=2),
        part("B", cost=5) | {"growth": {"cost": "n + 1"}},
        part("Free"),
        max=9,
        mixing=True,
    )
    result = evaluate(
        problem(mixed, resources=resources), design(("S", "active", {"A": 3, "B": 2, "Free": 1}))
    )
    assert result.resources["cost"] == pytest.approx(2 * 9 * 0.5 + 5 * 3 * 0.9)
    assert result.entropy == {"count": 0, "cost": 0}
