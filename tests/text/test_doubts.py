import json
import random

import pytest

import rapdesk
from rapdesk.cli import main
from rapdesk.core.analysis.idle_links import idle_links
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import parse_structure, structure_data
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.project import load_project
from rapdesk.files.report.summary import caveat_blocks
from rapdesk.text.doubts import doubts_about, open_doubts
from tests import networks
from tests.builders import exponential, fixed, part, plant, problem_data, repaired, solved, subsystem
from tests.cases import CASES, answers, example_path

WORDS = {path.stem: each["doubt"] for path, each in answers(folder="doubts").items() if "doubt" in each}


def case(name):
    return load_project(CASES / "doubts" / f"{name}.json").problem


def doubts(problem):
    return doubts_about(problem, solved(problem).found)


def said(problem):
    return " ".join(open_doubts(doubts(problem)))


@pytest.mark.parametrize("name", WORDS)
def test_the_command_line_and_the_api_tell_the_same_doubts(name, capsys):
    main(["solve", str(CASES / "doubts" / f"{name}.json"), "--json"])
    output, error = capsys.readouterr()
    sentences = json.loads(output)["doubts"]
    assert WORDS[name] in " ".join(sentences) if WORDS[name] else sentences == []
    assert error.splitlines() == [f"rapdesk: doubt: {each}" for each in sentences]
    assert rapdesk.solve(case(name))["doubts"] == sentences


@pytest.mark.parametrize("name", ["four-stages", "strategy-count", "shared-load-6", "erlang-14", "mixed-14"])
def test_the_papers_problems_have_none(name):
    assert not doubts(load_project(example_path(name)).problem)


@pytest.mark.parametrize(
    "name", ["no-common-cause", "shock-race", "twin-names", "stuck-switch", "junk-backup"]
)
def test_remedies_lead_to_few_units_and_no_doubts(name):
    problem = case(name)
    for _ in range(2):
        for doubt in doubts(problem)[:1]:
            problem = doubt.remedy.apply(problem)
    assert not doubts(problem)
    assert solved(problem).designs[0].design.subsystems[0].count <= 3


def test_a_recurring_peak_gives_the_reliability_of_both_halves():
    problem = case("mission-profile").changed(min_reliability=0)
    (doubt,) = doubts(problem)
    assert solved(doubt.remedy.apply(problem)).designs[0].reliability == pytest.approx(0.645, abs=5e-4)


def test_a_load_profile_is_doubted_only_where_the_design_leans_on_it():
    def pumps(capacity):
        rules = subsystem("P", repaired(capacity=capacity), demand=100, max=2, common_cause=0.1)
        loads = [{"load": 1, "share": 1}, {"load": 0.5, "share": 1}]
        return plant(rules, repairable=True, mission_time=1e5, load_profile=loads)

    assert "rise in load" in said(pumps(50))
    assert not said(pumps(100))


@pytest.mark.parametrize(
    ("rival", "words"),
    [
        (part("Odd", fixed(1), cost=5, weight=1), '"Odd", never fails'),
        (part("Odd", fixed(0.95), cost=0, weight=1), '"Odd", costs nothing'),
        (part("Odd", fixed(0.95), cost=5), '"Odd", has no "weight"'),
        (part("Odd", exponential(50), cost=5, weight=1), ""),
        (part("Odd", exponential(1e9), cost=5, weight=1), ""),
        (part("Odd", exponential(1e-30), cost=5, weight=1), '"Odd", as good as never fails'),
        (part("Odd", exponential(1e-5), cost=5, weight=1), ""),
        (part("Odd", fixed(0.95), cost=5, weight=0), ""),
        (part("Odd", fixed(0.1), cost=0, weight=9), ""),
    ],
)
def test_a_part_that_is_too_good_is_doubted_if_chosen(rival, words):
    resources = [{"name": "cost", "limit": 10}, {"name": "weight", "limit": 4}]
    text = said(plant(subsystem("Pumps", part(cost=5, weight=1), rival), resources=resources))
    assert words in text and '"Pumps"' in text if words else not text


def test_a_hopeless_part_is_doubted_if_chosen():
    assert '"Odd" is almost sure to fail' in said(plant(subsystem("S", part("Odd", exponential(50), cost=1))))


def test_the_cheapest_design_may_leave_out_every_route():
    trains = [subsystem(name, part(cost=5), optional=True) for name in "AB"]
    data = problem_data(*trains, version=3, structure={"parallel": ["A", "B"]}, objectives=["cost"])
    assert "never works" in said(Problem.from_data(data))
    assert not said(Problem.from_data(data | {"min_reliability": 0.5}))


def test_a_short_service_life_is_why_no_spare_pays():
    problem = case("sound").changed(mission_time=1000, downtime_cost=1000)
    (doubt,) = doubts(problem)
    assert "service life" in doubt.text
    counts = [
        solved(each).designs[0].design.subsystems[0].count for each in (problem, doubt.remedy.apply(problem))
    ]
    assert counts == [1, 2]


def test_a_service_life_left_as_the_mission_is_pointed_out():
    problem = load_project(example_path("pump-station")).problem
    assert "Check the mission time" not in said(problem)
    assert "Check the mission time" in said(plant(subsystem("S", part(life=exponential(9), cost=1))))


def test_like_subsystems_in_parallel_need_a_common_cause_too():
    pumps = [subsystem(name, repaired(repair_time=5), max=1) for name in "AB"]
    shared = {"repairable": True, "mission_time": 1e5}
    assert '"A" and "B" are alike' in said(plant(*pumps, structure={"parallel": ["A", "B"]}, **shared))
    assert not said(plant(*pumps, structure={"series": ["A", "B"]}, **shared))


@pytest.mark.parametrize(
    ("shared_rate", "common_cause", "is_doubted"), [(1e-9, 0, True), (1e-9, 0.05, False), (1e-4, 0, False)]
)
def test_unlike_subsystems_in_parallel_are_doubted_until_they_share_something(
    shared_rate, common_cause, is_doubted
):
    feeds = [subsystem(name, repaired(rate=rate), max=1) for name, rate in (("A", 1e-4), ("B", 3e-5))]
    bus = subsystem("Bus", repaired(rate=shared_rate), max=1, common_cause=common_cause)
    structure = {"series": [{"parallel": ["A", "B"]}, "Bus"]}
    text = said(plant(*feeds, bus, structure=structure, repairable=True, mission_time=1e5))
    assert (
        text.startswith('"A" and "B" back each other up and have no common cause') if is_doubted else not text
    )


def test_a_common_cause_elsewhere_does_not_excuse_like_subsystems_in_parallel():
    pumps = [subsystem(name, repaired(rate=1e-4, repair_time=24), max=1) for name in "AB"]
    header = subsystem("Header", repaired(rate=2e-5, repair_time=24), max=1, common_cause=0.05)
    structure = {"series": [{"parallel": ["A", "B"]}, "Header"]}
    assert '"A" and "B" are alike' in said(
        plant(*pumps, header, structure=structure, repairable=True, mission_time=1e5)
    )


@pytest.mark.parametrize(("crews", "is_doubted"), [(2, False), (8, True), (99, True)])
def test_a_crew_for_every_unit_is_as_good_as_no_limit(crews, is_doubted):
    problem = case("shock-race")
    problem = problem.changed(subsystems=[problem.subsystems[0].changed(crews=crews)])
    assert ("crews" in said(problem)) == is_doubted


def test_a_year_of_service_is_doubted_only_if_no_spare_pays_in_it():
    problem = case("sound").changed(mission_time=8760)
    assert not said(problem)
    assert "service life" in said(problem.changed(downtime_cost=1))


@pytest.mark.parametrize("name", ["price", "Unit cost"])
def test_a_free_part_is_doubted_whatever_the_price_is_called(name):
    rivals = part("Odd", fixed(0.9), **{name: 0}), part("Dear", fixed(0.9), **{name: 5})
    assert "costs nothing" in said(plant(subsystem("S", *rivals), resources=[{"name": name, "limit": 4}]))


def safety(*names, structure=None, **fields):
    device = repaired(rate=0, repair_time=8, **{"undetected_rate": 1e-6, "test_coverage": 0.9} | fields)
    devices = [subsystem(name, device, max=1, common_cause=0.05, test_intervals=[8760]) for name in names]
    settings = {"repairable": True, "safety_function": True, "mission_time": 1e5, "time_unit": "h"}
    return Problem.from_data(problem_data(*devices, version=3, structure=structure, **settings))


def test_tested_subsystems_are_doubted_only_where_they_back_each_other_up():
    assert not said(safety("A", "B", "C"))
    text = said(safety("A", "B", "C", structure={"series": ["A", {"parallel": ["B", "C"]}]}))
    assert text.startswith('"B" and "C" back each other up')


def test_a_test_that_finds_everything_flatters_and_so_does_a_device_with_nothing_to_find():
    perfect = safety("Valve", test_coverage=1)
    (doubt,) = doubts(perfect)
    mended = doubt.remedy.apply(perfect)
    assert "find every failure" in doubt.text and not doubts(mended)
    assert solved(mended).designs[0].unreliability > solved(perfect).designs[0].unreliability
    assert "λDU" in said(safety("Valve", undetected_rate=0, life=exponential(1e-6)))


def test_an_accepted_doubt_outlasts_edits_but_not_a_new_subsystem():
    problem = case("no-common-cause").changed(import_warnings=["Column Age was left out."])
    for doubt in doubts(problem):
        problem = doubt.toggled(problem)
    problem = Problem.from_data(problem.to_data()).changed(downtime_cost=30000)
    assert not said(problem)
    blocks = caveat_blocks(Chosen.of_run(solved(problem)), "")
    facts = [row.cells for block in blocks for row in getattr(block, "rows", ())]
    assert ["Doubt, accepted", "From the import: Column Age was left out."] in facts
    (pumps,) = problem.subsystems
    text = said(problem.changed(subsystems=[pumps, pumps.changed(name="Fans")]))
    assert ("Fans" in text, "Pumps" in text) == (True, False)
    assert "Pumps" in said(doubts(problem)[0].toggled(problem))


@pytest.mark.parametrize("seed", range(40))
def test_idle_links_are_those_that_leave_the_truth_table_as_it_is(seed):
    draw, names = random.Random(seed), list("abcde")
    drawn = networks.random_network(draw, names, nested=False)
    has_junctions = seed % 4 == 0
    group = parse_structure(networks.with_junctions(draw, drawn) if has_junctions else drawn)
    network = structure_data(group)["network"]
    table = networks.failing_sets({"network": network}, names)
    idle = set()
    for link, written in zip(group.wiring.links, network["links"], strict=True):
        without = network | {"links": [each for each in network["links"] if each != written]}
        if networks.failing_sets({"network": without}, names) == table:
            idle.add(link)
    expected = {
        frozenset(each) for each in idle if each[::-1] in idle or each[::-1] not in group.wiring.links
    }
    found = set(map(frozenset, idle_links(group.wiring, len(group.members))))
    assert found <= expected if has_junctions else found == expected
