import random

import numpy as np
import pytest

from rapdesk.core.analysis.payback import payback_time, without_redundancy
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.project import load_project
from rapdesk.text.decision import decision_text, headline
from rapdesk.text.figures import compared_figures
from rapdesk.text.money import unit_amount_text
from rapdesk.text.readings import percent_text, reading_of
from tests.builders import design, fixed, part, plant, problem, random_plant, repaired, solved, subsystem
from tests.cases import example_path

# One pump fails every 1,000 h and takes 50 h to mend.
DOWN = 50 / 1050


def pumps(**fields):
    pump = repaired("Pump", repair_cost=0) | {"uses": {"cost": 8000}}
    settings = {"repairable": True, "time_unit": "h", "mission_time": 87_600, "downtime_cost": 10}
    return plant(subsystem("Pumps", pump), resources=[{"name": "cost", "unit": "$"}], **settings | fields)


def with_pumps(system, count):
    return evaluate(system, design(("Pumps", "active", {"Pump": count})))


@pytest.mark.parametrize(
    ("amount", "unit", "text"),
    [
        (344869.2, "$", "$344,869"),
        (12.5, "€", "€12.50"),
        (2215, "k€", "€2,215k"),
        (2.5, "$M", "$2.5M"),
        (-80, "CHF", "−CHF 80"),
        (120, "zł", "120 zł"),
        (95, "kg", "95 kg"),
        (7, "", "7"),
    ],
)
def test_a_currency_stands_where_its_readers_expect_it(amount, unit, text):
    assert unit_amount_text(amount, unit) == text


def test_a_percentage_keeps_the_chance_of_failure_and_is_never_rounded_to_certainty():
    draw = random.Random(1)
    for failure in (10 ** draw.uniform(-6, -0.01) for _ in range(300)):
        assert 1 - float(percent_text(failure)[:-1]) / 100 == pytest.approx(failure, rel=0.006)
    assert all(percent_text(10 ** (-tenth / 10))[:3] != "100" for tenth in range(1, 200))


@pytest.mark.parametrize(
    ("system", "failure", "text"),
    [
        (problem(), 0.0038, "99.620%"),
        (problem(), 4e-5, "fails 1 in 25,000"),
        (problem(), 3.34e-10, "fails 1 in 3 billion"),
        (pumps(), 1 / 8760 / 2, "down 30 min/yr"),
        (pumps(time_unit="cycles"), 0.001, "down 0.1%"),
    ],
)
def test_a_caption_has_no_run_of_nines(system, failure, text):
    assert reading_of(system).caption(failure) == text


def test_compared_downtimes_share_a_unit():
    columns = compared_figures([with_pumps(pumps(), count) for count in (1, 2, 3)])
    assert [each[1].text for each in columns] == ["417 h a year", "19.9 h a year", "0.946 h a year"]


def test_the_headline_is_the_goal_with_its_period_and_the_margin_over_the_floor():
    top = headline(with_pumps(pumps(objectives=["life_cycle_cost"], min_availability=0.99), 2))
    assert (top.title, top.figure) == ("Life-cycle cost over 10 years", f"${16_000 + 876_000 * DOWN**2:,.0f}")
    assert top.margin == f"{8760 * (0.01 - DOWN**2):.0f} h a year to spare on the 99% floor"


def test_the_decision_says_what_to_buy_its_price_its_gain_and_its_payback():
    one, two, three = (with_pumps(pumps(), count) for count in (1, 2, 3))
    assert pytest.approx(2.0, abs=0.05) == 8000 / (10 * (DOWN - DOWN**2)) / 8760
    assert decision_text(two) == (
        "Compared with no redundancy, add 1 × Pump: for $8,000 more, "
        "downtime goes from 417 to 19.9 h a year, which pays back in 2 years."
    )
    assert decision_text(three, two, "Today").endswith("which does not pay back in the service life.")
    needed, short = (with_pumps(pumps(min_availability=0.999), count) for count in (3, 2))
    assert decision_text(needed, short).endswith("to 0.946 h a year, which meets the floor.")
    assert "change Pumps to 1 × Pump: for $8,000 less" in decision_text(one, two, "Today")
    assert decision_text(one, two).endswith(f"cost rises by ${876_000 * (DOWN - DOWN**2) - 8000:,.0f}.")
    assert decision_text(two, two, "Today") == "Keep “Today” as it is."
    assert decision_text(one).endswith(
        "no further redundancy: it costs $8,000, and downtime is 417 h a year."
    )


def test_without_repair_the_gain_is_in_reliability():
    chosen = evaluate(
        problem(subsystem("S", part("A", fixed(0.9), cost=3))), design(("S", "active", {"A": 2}))
    )
    assert decision_text(chosen).endswith("for 3 more in cost, reliability goes from 90.0% to 99.00%.")


@pytest.mark.parametrize("seed", range(12))
def test_the_design_without_redundancy_is_one_that_the_rules_allow(seed):
    for chosen in solved(random_plant(seed, ageing=False).changed(objectives=["entropy:count"])).designs:
        bare = complete(without_redundancy(chosen))
        assert evaluate(chosen.problem, bare.design).unreliability == pytest.approx(bare.unreliability)
        assert all(
            old.count <= new.count
            for old, new in zip(bare.design.subsystems, chosen.design.subsystems, strict=True)
        )


def test_a_discounted_payback_is_when_the_present_values_meet():
    system = pumps().changed(discount_rate=0.08, downtime_cost=4)
    time = payback_time(with_pumps(system, 2), with_pumps(system, 1))
    hours = np.linspace(0, time, 100_001)
    saved = 4 * (DOWN - DOWN**2) * (1.08 ** (-hours / 8760)).mean() * time
    assert saved == pytest.approx(8000, rel=1e-5)
    assert (
        headline(with_pumps(system.changed(objectives=["life_cycle_cost"]), 2)).aside
        == "Present value at 8% a year"
    )


@pytest.mark.parametrize(
    ("pfd", "words"),
    [
        (0.1, "worse than the SIL 1"),
        (0.01, "in the SIL 1"),
        (0.00999, "in the SIL 2"),
        (1e-5, "in the SIL 4"),
        (9e-6, "better than the SIL 4"),
    ],
)
def test_pfd_is_placed_in_a_band_with_what_is_not_assessed(pfd, words):
    remark = reading_of(pumps().changed(safety_function=True)).remark(pfd)
    assert (
        remark == f"PFDavg is {words} band. Systematic capability and high-demand operation are not assessed."
    )


def test_the_decision_names_the_shelf_the_vote_and_the_optional_train():
    def sentence(name, **changes):
        return decision_text(solved(load_project(example_path(name)).problem.changed(**changes)).designs[0])

    assert "1 shelf spare for Pumps" in sentence("pump-station", objectives=["life_cycle_cost"])
    assert "1 × Transmitter (voting 2oo3)" in sentence("high-pressure-trip")
    assert "2 × 500 kW module in UPS B" in sentence("data-centre", downtime_cost=60)


def test_downtimes_that_lie_far_apart_each_take_their_own_unit():
    system = pumps()
    system = system.changed(subsystems=[system.subsystems[0].changed(max=6)])
    seconds = 8760 * 3600 * DOWN**6
    assert f"goes from 417 h a year to {seconds:.3g} s a year" in decision_text(with_pumps(system, 6))
