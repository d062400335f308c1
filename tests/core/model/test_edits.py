import pytest

from rapdesk import solve
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.lives import LIVES
from rapdesk.core.model import edits
from rapdesk.core.model.completeness import blanks, require_complete
from rapdesk.core.model.design import Design
from rapdesk.core.model.kinds import Kind, adapted, as_kind, new_system, target_sil, with_target_sil
from rapdesk.core.model.life_edits import in_time_unit, usual_life, with_life_model
from rapdesk.core.model.structure import names_in, structure_data
from rapdesk.files.project import load_project
from tests.cases import cases

NETWORK = {"network": {"in": ["A"], "out": ["B", "C"], "links": [["A", "B"], ["A", "C"]]}}
MIRRORED = {"parallel": [{"series": ["A", "B"]}, {"series": ["A", "C"]}]}


def entered(problem):
    """With a reliability of 0.9 and a cost of 10 in every blank part."""
    figures = {"life": {"model": "fixed", "reliability": 0.9}, "uses": {"cost": 10}, "blank": []}
    parts = [(name, part.changed(**figures) if part.blank else part) for name, part in placed(problem)]
    return edits.with_components(problem, parts)


def missing(problem):
    return [each.figure for each in blanks(problem)]


def system(structure=None):
    problem = entered(edits.new_problem())
    subsystems = [problem.subsystems[0].changed(name=name) for name in "ABC"]
    return problem.changed(subsystems=subsystems, structure=structure)


def reliability(problem, **more):
    choices = [
        {"name": each.name, "strategy": "active", "units": {each.components[0].name: 2}, **more}
        for each in problem.subsystems
    ]
    return evaluate(problem, Design.from_data({"subsystems": choices}))


def with_part(problem, place, **changes):
    (part,) = problem.subsystems[place].components
    return edits.edit_subsystem(problem, place, components=[part.changed(**changes)])


def placed(problem):
    return [(each.name, part) for each in problem.subsystems for part in each.components]


@pytest.mark.parametrize("structure", [NETWORK, MIRRORED])
def test_a_drawing_keeps_its_meaning_through_edits_of_its_subsystems(structure):
    problem, pair = system(structure), 0.99
    whole = pair * (1 - (1 - pair) ** 2)
    first, second, third = problem.subsystems
    swapped = edits.with_subsystems(problem, [first.changed(name="B"), second.changed(name="A"), third])
    assert next(names_in(swapped.structure)) == "B"
    for edited, expected in (
        (swapped, whole),
        (entered(edits.add_subsystem(problem, 0)), whole * pair),
        (edits.add_subsystem(problem, 1, copy=True), whole * pair),
        (edits.remove_subsystem(problem, 0), whole / pair),
    ):
        assert reliability(edited).reliability == pytest.approx(expected)


def test_components_moved_to_a_new_name_take_their_subsystems_rules_and_place():
    problem = edits.edit_subsystem(system(MIRRORED), 0, max=7)
    (_, part), *rest = placed(problem)
    edited = edits.with_components(problem, [("Supply", part), *rest, ("Drain", part)])
    assert [(each.name, each.max) for each in edited.subsystems] == [
        ("Supply", 7),
        ("B", 4),
        ("C", 4),
        ("Drain", 4),
    ]
    assert structure_data(edited.structure) == {
        "series": [{"parallel": [{"series": ["Supply", "B"]}, {"series": ["Supply", "C"]}]}, "Drain"]
    }


def test_a_subsystem_whose_last_component_joins_another_is_removed():
    (_, part), *rest = placed(system())
    edited = edits.with_components(system(), [("B", part.changed(name="Moved")), *rest])
    assert [(name, part.name) for name, part in placed(edited)] == [
        ("B", "Moved"),
        ("B", "Part 1"),
        ("C", "Part 1"),
    ]


def test_two_resources_can_swap_names():
    problem = entered(edits.add_resource(system(), 0))
    problem = with_part(problem, 0, uses={"cost": 1, "weight": 2}).changed(objectives=["cost"])
    swapped = edits.with_resources(problem, problem.resources[::-1])
    assert (swapped.subsystems[0].components[0].uses, swapped.objectives) == (
        {"weight": 1, "cost": 2},
        ("weight",),
    )


@pytest.mark.parametrize("model", LIVES.values())
def test_another_time_unit_changes_no_figure_of_a_design(model):
    problem = entered(edits.new_problem())
    problem = with_part(problem, 0, life=usual_life(model, problem.mission_time))
    more = {"unit_reliability": 0.8} if model.tunable else {}
    before, after = (
        reliability(each, **more) for each in (problem, in_time_unit(problem, "years", 1 / 8760))
    )
    assert (after.unreliability, after.resources["cost"]) == pytest.approx(
        (before.unreliability, before.resources["cost"]), rel=1e-9
    )


@pytest.mark.parametrize("model", LIVES.values())
def test_another_life_model_keeps_the_chance_of_failure_or_asks_for_its_figures(model):
    problem = with_part(system(), 0, life={"model": "fixed", "reliability": 0.999999})
    part = with_life_model(problem.subsystems[0].components[0], model, problem)
    if len(model.figures) == 1:
        assert (part.life.cumulative_hazard_at(1000), part.blank) == (pytest.approx(1e-6, rel=1e-5), ())
    else:
        assert part.blank == tuple(f"life.{name}" for name in model.figures)


def test_life_cycle_cost_alone_does_not_become_the_cheapest_design_of_all():
    problem = as_kind(system(), Kind.PLANT).changed(objectives=["life_cycle_cost"])
    assert as_kind(problem, Kind.MISSION).objectives == ("reliability", "cost")


def test_no_edit_makes_up_a_figure():
    problem = entered(edits.new_problem())
    with_demand = with_part(problem, 0, capacity=50)
    with_demand = edits.edit_subsystem(with_demand, 0, demand=100)
    assert missing(edits.new_problem()) == ["life", "uses.cost"]
    assert missing(edits.add_subsystem(with_demand, 0)) == ["life", "uses.cost"]
    assert missing(edits.add_component(with_demand, 0, 0)) == ["life", "uses.cost", "capacity"]
    assert missing(edits.add_resource(problem, 0)) == ["uses.weight"]
    assert missing(as_kind(problem, Kind.PLANT)) == ["repair_time"]
    with pytest.raises(RapDeskError, match='"Subsystem 1" > component "Part 1": its repair time is missing'):
        require_complete(as_kind(problem, Kind.PLANT))


def test_a_blank_follows_its_figure_and_goes_with_it():
    problem = entered(edits.new_problem())
    grown = edits.add_resource(problem, 0)
    assert missing(edits.edit_resource(grown, 1, name="mass")) == ["uses.mass"]
    assert edits.remove_resource(grown, 1) == problem
    assert as_kind(as_kind(problem, Kind.SAFETY), Kind.MISSION) == problem


def test_a_new_name_in_a_subsystems_first_row_renames_it_and_in_another_splits_it():
    problem = edits.add_component(edits.new_problem(), 0, 0)
    (name, first), (_, second) = placed(problem)
    assert edits.with_components(problem, [("Pumps", first), (name, second)]).subsystem_names == ["Pumps"]
    assert edits.with_components(problem, [(name, first), ("Fans", second)]).subsystem_names == [name, "Fans"]


@pytest.mark.parametrize(("path", "_"), cases("standby", "stock", "safety", folder="maintenance")[::6])
def test_another_time_unit_changes_no_answer_with_spares_stock_or_tests(path, _):
    problem = load_project(path).problem.changed(time_unit="h")
    before, after = (solve(each)["designs"] for each in (problem, in_time_unit(problem, "days", 1 / 24)))
    for figure in ("unavailability", "life_cycle_cost"):
        assert [each[figure] for each in after] == pytest.approx([each[figure] for each in before], rel=1e-7)


@pytest.mark.parametrize(("level", "tolerance"), [(0, 0), (1, 0), (2, 0), (3, 1), (4, 2)])
def test_a_target_sil_holds_for_subsystems_that_are_added_later(level, tolerance):
    problem = edits.add_subsystem(with_target_sil(new_system(Kind.SAFETY, "h"), level), 0)
    assert (target_sil(problem), 1 - problem.floor) == (level, pytest.approx(10**-level))
    assert [each.tolerance for each in problem.subsystems] == [tolerance] * 4


def test_a_safety_function_becomes_a_mission_only_by_giving_up_its_votes():
    problem = new_system(Kind.SAFETY, "h")
    with pytest.raises(RapDeskError, match="votes"):
        as_kind(problem, Kind.MISSION)
    assert missing(as_kind(adapted(problem, Kind.MISSION), Kind.MISSION)) == ["life", "uses.cost"] * 3
