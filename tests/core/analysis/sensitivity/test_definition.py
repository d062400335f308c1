"""Margins and swings that can be worked out by hand."""

import math

import pytest

from rapdesk.core.analysis.sensitivity import rivals
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.question import Question
from rapdesk.core.analysis.sensitivity.tornado import Tornado
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.project import load_project
from rapdesk.text.margins import margin_sentences, margins_summary, margins_verdict
from tests.builders import design, exponential, fixed, part, plant, problem, repaired, solved, subsystem
from tests.cases import example_path
from tests.core.solvers.tunable.problems import classic_like


def studied(generated, chosen=None):
    study = Margins(evaluate(generated, chosen) if chosen else solved(generated).designs[0], {})
    complete(study.steps())
    return study


def edges(study):
    rows = (margin.to_data() for margin in study.margins)
    return {(row["component"] or row["subsystem"], row["figure"]): (row["low"], row["high"]) for row in rows}


def near(*factors):
    return tuple(factor and pytest.approx(factor, rel=0.005) for factor in factors)


def valves():
    parts = part("Gate valve", exponential(0.01), cost=4), part("Ball valve", exponential(0.018), cost=3)
    return problem(subsystem("Valves", *parts, max=1), resources=[{"name": "cost", "limit": 5}])


def test_used_and_unused_components_are_listed_tightest_first():
    study = studied(valves())
    assert edges(study) == {
        ("Gate valve", "cost"): near(None, 1.25),
        ("Gate valve", "life"): near(None, 1.8),
        ("Ball valve", "life"): near(1 / 1.8, None),
        ("Ball valve", "cost"): (None, None),
    }
    sentences = [margin_sentences(study, margin) for margin in study.margins]
    assert sentences[0].endswith(
        "then it is over the cost limit, so choose “1 × Ball valve” for Valves, which adds 79% to the unreliability. "
        "If the cost of Gate valve is 3 times as high, this design is 140% over the cost limit."
    )
    assert (
        "Stays best until Gate valve fails 1.8 times as often; then choose “1 × Ball valve” for Valves. "
        "If Gate valve fails 3 times as often, another design saves 40% of the unreliability."
    ) in sentences[1:3]


def test_the_nearest_change_counts_though_the_design_is_best_again_further_out():
    """A spare for A beats one for C only while 2q(1 - q) > 0.1 + 0.9q, with q A's chance of failure."""

    def with_rate(rate):
        return problem(
            subsystem("A", part("a", exponential(rate), cost=1)),
            subsystem("B", part("b", fixed(0.9)), max=1),
            subsystem("C", part("c", fixed(0.45), cost=1)),
            structure={"parallel": [{"series": ["A", "B"]}, "C"]},
            resources=[{"name": "cost", "limit": 3}],
        )

    assert solved(with_rate(0.8)).designs[0].design == solved(with_rate(0.08)).designs[0].design
    first_root = (1.1 - math.sqrt(1.1**2 - 0.8)) / 4
    assert edges(studied(with_rate(0.08)))["a", "life"] == near(None, -math.log1p(-first_root) / 0.08)


def test_a_twin_takes_over_at_once_on_one_side_only():
    twins = problem(subsystem("S", part("A", cost=1), part("B", cost=1), max=1))
    found = edges(studied(twins, design(("S", "none", {"A": 1}))))
    assert (found["A", "life"], found["B", "life"]) == (near(None, 1.004), near(0.996, None))


def pump(**fields):
    return plant(
        subsystem("Pumps", repaired("P", repair_cost=0), max=2, **fields),
        repairable=True,
        mission_time=100,
        downtime_cost=0.1,
        objectives=["life_cycle_cost"],
    )


def test_a_spare_pays_once_downtime_costs_enough():
    down = 0.05 / 1.05
    assert edges(studied(pump()))[None, "downtime_cost"] == near(None, 1 / (10 * (down - down**2)))


def test_a_longer_service_life_pays_for_a_spare_unless_its_repairs_eat_the_gain():
    down = 0.05 / 1.05
    gain, repairs = 10 * (down - down**2), 100 * 0.001 * (1 - down)
    base = pump()
    costly = base.changed(subsystems=[subsystem("Pumps", repaired("P", repair_cost=1), max=2)])
    assert edges(studied(base))[None, "mission_time"] == near(None, 1 / gain)
    assert edges(studied(costly))[None, "mission_time"] == near(None, 1 / (gain - repairs))
    assert edges(studied(costly.changed(downtime_cost=0.3)))["P", "repair_cost"] == near(
        None, (3 * gain - 1) / repairs
    )


def test_inputs_that_cannot_matter_are_not_counted():
    parts = repaired("P", uses={"cost": 1, "weight": 5}), repaired("Free", rate=0, uses={"cost": 9})
    generated = plant(
        subsystem("Pumps", *parts, max=1, common_cause=0.1),
        repairable=True,
        downtime_cost=5,
        resources=[{"name": "cost", "limit": 3}, {"name": "weight"}],
    )
    study = studied(generated)
    assert set(edges(study)) == {("P", "life"), ("P", "repair_time"), ("P", "cost"), ("Free", "cost")}
    assert study.total == 4


def test_a_service_life_that_changes_the_lives_is_said_to_be_left_out():
    given = repaired("P") | {"life": fixed(0.9)}
    study = studied(pump().changed(subsystems=[subsystem("Pumps", given, max=2)]))
    assert study.to_data()["left_out"] == ["mission_time"]
    assert "Not varied: the limits and the service life." in margins_summary(study)


def test_a_rival_that_saves_next_to_nothing_is_no_news():
    """The spare pays from 2.2 times the cost of downtime, but the frame costs a thousand times as much."""
    frame = subsystem("Frame", repaired("Steel", rate=0, uses={"cost": 1000}), max=1)
    study = studied(pump().changed(subsystems=[*pump().subsystems, frame]))
    down = 0.05 / 1.05
    [stake] = [each.stake for each in study.margins if each.input.figure == "downtime_cost"]
    assert (stake.factor, stake.amount) == pytest.approx((3, 30 * (down - down**2) - 1), rel=1e-2)
    assert "nothing within a factor of 3 would cost you more than 1%" in margins_verdict(study)
    assert "5 could cost you more than 0.01%" in margins_verdict(study, negligible=1e-4)


def test_common_cause_and_the_switch_are_inputs_only_where_they_apply():
    switch = {"reliability": 0.95}
    plain, full = pump(switch=switch), pump(switch=switch, common_cause=0.2, strategies=["cold"])
    assert set(edges(studied(full))) - set(edges(studied(plain))) == {
        ("Pumps", "common_cause"),
        ("Pumps", "switch"),
    }


def tornado_of(generated):
    tornado = Tornado()
    complete(tornado.steps(Question(solved(generated).designs[0])))
    return tornado


def test_the_tornado_of_a_safety_function_shows_what_moves_its_pfd():
    found = tornado_of(load_project(example_path("high-pressure-trip")).problem)
    assert (found.measure, found.swings[0].input.figure) == ("availability", "undetected_rate")


def test_the_tornado_halves_and_doubles_what_the_design_uses():
    found = tornado_of(valves())
    [swing] = found.swings
    assert (swing.halved, found.loss, swing.doubled) == pytest.approx(
        [-math.expm1(-x) for x in (0.005, 0.01, 0.02)]
    )
    found = tornado_of(pump())
    assert {each.input.figure: each.doubled for each in found.swings} == pytest.approx(
        {
            "cost": 2 + 10 / 21,
            "downtime_cost": 1 + 20 / 21,
            "mission_time": 1 + 20 / 21,
            "life": 1 + 10 / 11,
            "repair_time": 1 + 10 / 11,
        }
    )


def test_a_design_that_is_not_the_best_has_no_margins():
    study = studied(valves(), design(("Valves", "none", {"Ball valve": 1})))
    assert (study.margins, study.better.subsystems[0].units) == ([], {"Gate valve": 1})
    assert "already better" in margins_summary(study)


def test_a_search_that_is_cut_short_is_owned_up_to(monkeypatch):
    monkeypatch.setattr(rivals, "_SECONDS", 0)
    study = studied(valves())
    assert not study.to_data()["proved"]
    assert "Not proved" in margins_summary(study)


def test_tunable_units_keep_their_reliabilities():
    generated = classic_like(2, fuzzy_spread=0.02)
    study = studied(generated)
    assert study.question.design.resources == pytest.approx(study.design.resources)
    assert study.question.design.unreliability == pytest.approx(study.design.unreliability)
    assert evaluate(generated, study.successor(study.margins[0].nearest)).feasible
    assert "keep their reliabilities" in margins_summary(study)


def test_a_held_reliability_keeps_its_digits_beyond_sixteen_nines():
    generated = problem(
        subsystem("Relays", part("relay", exponential(1e-6), cost=1), max=4),
        objectives=["cost", "reliability"],
    )
    safest = solved(generated).designs[-1]
    assert safest.unreliability < 1e-20
    study = studied(generated, safest.design)
    assert study.is_best
    assert edges(study)["relay", "life"] == near(None, 1.005)


def test_fewer_of_the_same_units_never_take_over_as_the_common_cause_nears_one():
    """They all but tie there, by less than the error of interpolation."""
    pumps = subsystem("Pumps", part("pump", exponential(0.05), cost=1), common_cause=0.1)
    assert edges(studied(problem(pumps, version=2)))["Pumps", "common_cause"] == (None, None)
