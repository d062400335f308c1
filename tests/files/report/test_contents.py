import re
from dataclasses import replace

import pytest

import rapdesk
from rapdesk.core.arrays import complete
from rapdesk.core.model.design import Kept
from rapdesk.files.export.assumptions import component_facts, exact_life_text, rules_text, structure_facts
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report import sensitivity
from rapdesk.files.report.alternatives import alternative_blocks
from rapdesk.files.review import Review
from tests.builders import design, exponential, part, plant, problem, repaired, solved, subsystem
from tests.cases import CASES, example_path
from tests.files.report.reading import evaluated, text_of


def test_the_summary_has_the_details_the_range_the_baseline_and_the_proof():
    system = problem(resources=[{"name": "cost", "limit": 2, "unit": "k€"}], fuzzy_spread=0.05)
    baseline = Kept(name="Today", design=design(("S", "none", {"A": 1})), baseline=True)
    review = Review(author="Plant office", revision="C", date="May 2031", reason="It fits the budget.")
    summary = text_of(replace(Chosen.of_run(solved(system)), baseline=baseline, review=review)).split(
        "Schematic"
    )[0]
    for words in (
        "Plant office  ·  Revision C  ·  May 2031",
        "It fits the budget.",
        "reliability is 97.75% to 99.750%",
        "Compared with “Today”, add 1 × A in S: for €1k more",
        "Proved best",
        "partial output is not counted",
    ):
        assert words in summary


def bars_of(chosen):
    return {bar.label: bar for bar in complete(alternative_blocks(chosen))[1].bars}


def test_the_chart_shows_that_less_costs_more_in_downtime_and_more_does_not_pay():
    unit = repaired(rate=0.002, repair_cost=0) | {"uses": {"cost": 100}}
    goal = {"objectives": ["life_cycle_cost"], "downtime_cost": 20, "mission_time": 1000}
    bars = bars_of(Chosen.of_run(solved(plant(subsystem("S", unit), repairable=True, **goal))))
    assert list(bars) == [
        "The least that the rules allow",
        "S: 2 × A, active",
        "This design",
        "S: 4 × A, active",
    ]
    for count, bar in enumerate(bars.values(), start=1):
        assert bar.lengths == pytest.approx([100 * count, 20_000 / 11**count])


def test_the_chart_says_which_limit_rules_out_a_better_design_and_leaves_locks_alone():
    system = problem(subsystem("S"), subsystem("Locked"), resources=[{"name": "cost", "limit": 4}])
    (lock,) = design(("Locked", "none", {"A": 1})).subsystems
    bars = bars_of(Chosen.of_run(solved(system, {"Locked": lock})))
    better = bars["S: 4 × A, active"]
    assert (better.fits, better.remark) == (False, "1 over the cost limit")
    assert better.lengths == pytest.approx([1 - 0.9 * 0.9999])
    assert not any(label.startswith("Locked") for label in bars)


def test_a_safety_function_s_first_page_gives_the_band_and_what_is_not_assessed(monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_SECONDS", -1)
    text = text_of(Chosen.of_run(solved(rapdesk.load_problem(example_path("high-pressure-trip")))))
    first = text.split("Schematic")[0]
    assert "in the SIL 3 band. Systematic capability and high-demand operation are not assessed." in first
    assert ("in 9 cases out of 10" in first, "Spurious trips | 1 in" in first, "is SIL" in text) == (
        True,
        True,
        False,
    )
    assert "Component | Life (λDD) | λDU | λS | " in text


@pytest.mark.parametrize(
    "name", ["standby/small-00", "stock/small-01", "optional/small-00", "safety/small-03"]
)
def test_each_kind_of_decision_is_reported(name, monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_SECONDS", -1)
    chosen = Chosen.of_run(solved(rapdesk.load_problem(CASES / "maintenance" / f"{name}.json")))
    materials = re.search("Bill of materials(.*?)^Total", text_of(chosen), re.S | re.M)[1]
    for choice in chosen.design.design.subsystems:
        lines = "".join(re.findall(rf"^{choice.name} \|.*", materials, re.M))
        told = ["left out" in lines, "on the shelf" in lines, "tested every" in lines, "voting" in lines]
        assert told == [choice.is_left_out, *map(bool, (choice.stock, choice.test_interval, choice.required))]


def test_cut_sets_and_importance_are_those_of_a_pair_behind_a_single_unit():
    system = problem(*map(subsystem, "ABC"), structure={"series": ["A", {"parallel": ["B", "C"]}]})
    text = text_of(evaluated(system, *((name, "none", {"A": 1}) for name in "ABC")))
    # The system fails with chance 0.109; it would be 0.01 with a perfect A, and 0.1 with a perfect B.
    for line in (
        "A | 1 in 10 | 90.8% | 0.99",
        "B | 1 in 10 | 8.3% | 0.09",
        "A | 1 in 10 | 90.9%",
        "B + C | 1 in 100 | 9.1%",
    ):
        assert line in text


def test_inputs_are_in_the_units_that_they_were_typed_in():
    pump = repaired(rate=8760 / 50_000, repair_time=24 / 8760, lead_time=8 * 168 / 8760, running_cost=1200)
    resources = [{"name": "cost", "unit": "$"}]
    system = problem(
        subsystem("S", pump, test_intervals=[1 / 12, 0.5, 1]),
        version=3,
        repairable=True,
        time_unit="years",
        resources=resources,
    )
    (pump,) = system.subsystems[0].components
    facts = component_facts(system, pump)
    assert [facts[label] for label in ("Repair time", "Lead time", "Running cost")] == [
        "24 h",
        "8 weeks",
        "$1,200 /year",
    ]
    assert "test intervals: 1 month or 6 months or 1 year" in rules_text(system, system.subsystems[0])
    assert exact_life_text(pump, system) == "MTBF 50,000 h"


@pytest.mark.parametrize(("required", "counts"), [(1, "2 to 3 units;"), (2, "3 units;")])
def test_the_rules_give_only_counts_that_the_fault_tolerance_allows(required, counts):
    system = problem(subsystem(max=3, required=required, tolerance=1), version=3)
    assert rules_text(system, system.subsystems[0]).startswith(counts)


def test_an_unsolved_design_claims_no_proof_and_a_lost_baseline_is_named():
    baseline = Kept(name="Today", design=design(("Gone", "none", {"A": 1})), baseline=True)
    text = text_of(evaluated(problem(), ("S", "none", {"A": 1}), baseline=baseline))
    assert ("Proved" in text, "was not solved" in text, "“Today” no longer fits" in text) == (
        False,
        True,
        True,
    )


def test_a_repaired_design_leads_with_its_downtime():
    system = plant(subsystem("S", repaired()), repairable=True, time_unit="h")
    text = text_of(evaluated(system, ("S", "none", {"A": 1})))
    assert f"Downtime | {8760 / 21:.3g} h a year" in text
    assert "Downtime is all or nothing" in text.split("Schematic")[0]
    assert ("Markov chain" in text, "Mean time to failure" in text) == (True, False)


def test_a_network_is_spelt_out_link_by_link_with_its_mirrors():
    network = {
        "in": ["A", "B"],
        "out": ["C", "again"],
        "links": [["A", "C"], ["B", "C"], ["B", "again"]],
        "blocks": {"A": "A", "B": "B", "C": {"parallel": ["C", "D, east"]}, "again": "A"},
    }
    system = plant(
        *map(subsystem, ["A", "B", "C", "D, east", "E"]), structure={"series": [{"network": network}, "E"]}
    )
    facts, group = dict(structure_facts(system)), "Parallel (C, “D, east”)"
    assert facts["Structure"] == "Series (Network 1, E)"
    assert facts["Network 1"].splitlines() == [
        "In → A, B",
        f"A → {group}",
        f"B → {group}, A #2",
        f"{group} → Out",
        "A #2 → Out",
        "A #2 is A again",
    ]


@pytest.fixture
def two_makes():
    parts = part("Good pump", exponential(0.001), cost=1), part("Poor pump", exponential(0.002), cost=1)
    return Chosen.of_run(solved(problem(subsystem("S", *parts, max=1), mission_time=100)))


def test_the_margins_are_on_the_first_page_and_in_a_table(two_makes):
    first, rest = text_of(two_makes).split("Schematic")
    assert "another design saves 32% of the unreliability" in first
    assert float(re.search(r"Poor pump: failure rate \| × ([\d.]+) \| –", rest)[1]) == pytest.approx(
        0.5, rel=0.01
    )


def test_the_report_has_the_projects_threshold_of_what_is_negligible(two_makes):
    text = text_of(replace(two_makes, review=Review(negligible=0.07)))
    assert ("more than 7%" in text, "more than 1%" in text) == (True, False)


def test_margins_that_run_out_of_time_are_said_to_be_incomplete(two_makes, monkeypatch):
    monkeypatch.setattr(sensitivity, "MOST_SECONDS", -1)
    assert "Stopped after 0 of" in text_of(two_makes)
