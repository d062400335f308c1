import math
import re
from dataclasses import replace

import pytest

from rapdesk.core.analysis.variations import simplest_design
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.design import Kept
from rapdesk.files.export.assumptions import structure_facts
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report import sureness
from rapdesk.files.report.blocks import Table, Tiles, Words
from rapdesk.files.report.contents import report_of
from rapdesk.files.review import Review
from tests.builders import (
    design,
    exponential,
    part,
    plant,
    problem,
    random_plant,
    repaired,
    solved,
    subsystem,
)


def text_of(chosen):
    lines = []
    for block in complete(report_of(chosen)).blocks:
        if isinstance(block, Words):
            lines.append(block.text)
        elif isinstance(block, Tiles):
            lines += map(" | ".join, block.tiles)
        elif isinstance(block, Table):
            lines += [" | ".join(block.header), *(" | ".join([*row.cells, row.note]) for row in block.rows)]
    return "\n".join(lines)


def evaluated(system, *choices, **more):
    return Chosen(evaluate(system, design(*choices)).single, ["Proposal"], [""], **more)


def numbers_in(data):
    if isinstance(data, dict | list):
        return [
            each for item in (data.values() if isinstance(data, dict) else data) for each in numbers_in(item)
        ]
    return [data] if isinstance(data, float) and data else []


@pytest.mark.parametrize("seed", range(8))
def test_every_figure_of_a_component_is_printed(seed):
    system = random_plant(seed, ageing=False)
    chosen = Chosen(evaluate(system, simplest_design(system)).single, ["Simplest"], [""])
    printed = [
        float(each)
        for each in re.findall(
            r"\d+\.?\d*(?:e-?\d+)?",
            re.sub(r"(?<=\d)[,\xa0](?=\d{3})", "", text_of(chosen)),
        )
    ]
    for each in system.subsystems:
        unused = ([] if system.repairable else ["repair_time", "repair_cost"]) + ["capacity"] * (
            not each.demand
        )
        parts = [
            {key: value for key, value in one.to_data().items() if key not in unused}
            for one in each.components
        ]
        for number in numbers_in(
            [parts, each.common_cause, each.demand, each.load_dependence, system.mission_time]
        ):
            assert any(math.isclose(number, other, rel_tol=1e-11) for other in printed), number


def test_a_standby_pair_is_recomputed_from_the_printed_figures_alone():
    pump = part("Pump", exponential(1 / 12345), cost=7) | {"notes": "Works test, table 4. " * 20}
    switch = {"reliability": 0.9712, "model": "each"}
    system = problem(
        subsystem("S", pump, strategies=["cold"], switch=switch), mission_time=876.5, time_unit="h"
    )
    text = text_of(evaluated(system, ("S", "cold", {"Pump": 2})))
    rate, time, works, printed = (
        float(re.search(pattern + r"([\d.e-]+)", text)[1])
        for pattern in ("rate ", r"Mission time \| ", "ρ = ", r"Whole system \| ")
    )
    assert 1 - math.exp(-rate * time) * (1 + works * rate * time) == pytest.approx(printed, rel=1e-8)
    assert pump["notes"].strip() in text
    # (1 + ρ) / λ is 24,334 h.
    assert "Mean time to failure | 2.78 years" in text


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
        f"Reliability {1 - 0.15**2:.4f} to {1 - 0.05**2:.5f}",
        "instead of 0.1 (89% less)",
        "Cost: 1 k€ more.",
        "No design within the limits is better.",
    ):
        assert words in summary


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
    assert "Stays best until Good pump fails 2 times as often" in first
    assert float(re.search(r"Poor pump: failure rate \| × ([\d.]+) \| –", rest)[1]) == pytest.approx(
        0.5, rel=0.01
    )


def test_margins_that_run_out_of_time_are_said_to_be_incomplete(two_makes, monkeypatch):
    monkeypatch.setattr(sureness, "MOST_SECONDS", -1)
    assert "Stopped after 0 of" in text_of(two_makes)
