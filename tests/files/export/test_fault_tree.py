import random
from xml.etree import ElementTree

import pytest

import rapdesk
from rapdesk.core.analysis.cut_sets import cut_sets
from rapdesk.core.analysis.importance import importance
from rapdesk.core.analysis.variations import simplest_design, ways_to_add_unit
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.fault_tree import fault_tree_bytes, fault_tree_caveat
from tests import networks
from tests.builders import (
    design,
    exponential,
    fixed,
    part,
    plant,
    problem,
    random_plant,
    random_problem,
    repaired,
    solved,
    subsystem,
)
from tests.cases import cases
from tests.scram import analysed, needs_scram

SIX_DIGITS = 6e-6


def tree_of(evaluation):
    return ElementTree.fromstring(complete(fault_tree_bytes(Chosen(evaluation.single, ["Design 1"], [""]))))


def grown(system, seed=0):
    """Some design with spares, under any strategy."""
    draw, chosen = random.Random(seed), simplest_design(system)
    for number, each in [*enumerate(system.subsystems)] * 2:
        ways = list(
            ways_to_add_unit(system, each, chosen.subsystems[number], draw.choice(each.components).name)
        )
        if ways and draw.random() < 0.7:
            chosen = chosen.with_choice(draw.choice(ways))
    return evaluate(system, chosen)


def assert_scram_agrees(evaluation, folder, *flags):
    path = folder / "tree.xml"
    path.write_bytes(complete(fault_tree_bytes(Chosen(evaluation.single, ["Design 1"], [""]))))
    model, tops = ElementTree.parse(path), analysed(path, *flags)
    weights = {
        tree.find("define-gate").get("name"): float(tree.find("attributes/attribute").get("value"))
        for tree in model.iter("define-fault-tree")
    }
    assert tops.keys() == weights.keys()
    whole = sum(weight * tops[name].probability for name, weight in weights.items())
    assert whole == pytest.approx(evaluation.unreliability, rel=SIX_DIGITS, abs=0)
    owners = {
        event.get("name"): event.find("attributes/attribute").get("value")
        for event in model.iter("define-basic-event")
    }
    ours = {frozenset(cut.subsystems) for cut in complete(cut_sets(evaluation, 10_000)).likeliest}
    for top in tops.values():
        assert {frozenset(owners[event] for event in cut) for cut in top.cut_sets} == ours
    return tops, owners


def drawn(structure, names, seed=0, most=2):
    draw = random.Random(seed)
    parts = [subsystem(name, part(life=fixed(draw.uniform(0.6, 0.999)), cost=1), max=most) for name in names]
    return grown(problem(*parts, version=3, structure=structure), seed)


@needs_scram
@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("generator", [random_problem, random_plant])
def test_scram_finds_the_same_probability_and_cut_sets(generator, seed, tmp_path):
    assert_scram_agrees(grown(generator(seed), seed), tmp_path)


@needs_scram
@pytest.mark.parametrize("seed", range(15))
def test_also_for_networks_junctions_and_mirrors(seed, tmp_path):
    draw, names = random.Random(seed), list("ABCDEFG")
    structure = (networks.random_network if seed % 3 else networks.random_mirrored)(draw, names)
    if seed % 3 == 2:
        structure = networks.with_junctions(draw, structure)
    assert_scram_agrees(drawn(structure, names, seed), tmp_path)


@needs_scram
@pytest.mark.parametrize(
    "structure",
    [
        {"k_of_n": {"k": 3, "of": ["A", "A", "B", "C"]}},
        {"parallel": ["A", "A", {"series": ["B", "B", "C"]}]},
        {"parallel": ["C", {"network": {"in": ["A"], "out": ["B"], "links": []}}]},
    ],
    ids=["a mirror votes twice", "a mirror beside itself", "a network with no route"],
)
def test_also_in_the_corners(structure, tmp_path):
    assert_scram_agrees(drawn(structure, "ABC"), tmp_path)


@needs_scram
@pytest.mark.parametrize(
    ("path", "_"), cases("optional", "safety/small-00", "stock/small-00", folder="maintenance")
)
def test_also_with_subsystems_left_out_tested_or_stocked(path, _, tmp_path):
    assert_scram_agrees(solved(rapdesk.load_problem(path)).designs[-1], tmp_path)


@needs_scram
def test_any_names_give_valid_and_distinct_events(tmp_path):
    names = [
        "Top",
        "top",
        "a.b",
        "a b",
        "a--b",
        "-",
        "1st",
        "冷却",
        "泵",
        "Kühler",
        "<&\"'>",
        "x" * 90,
        "x" * 91,
    ]
    structure = {"series": [{"parallel": names[:3]}, *names[3:]]}
    _, owners = assert_scram_agrees(drawn(structure, names), tmp_path)
    assert set(owners.values()) == set(names)


@needs_scram
def test_fussell_vesely_importance_is_scram_s_critical_importance(tmp_path):
    structure = networks.grid(3, 3)
    evaluation = drawn(structure, networks.names_of(structure), most=1)
    tops, _ = assert_scram_agrees(evaluation, tmp_path, "--importance", "true")
    ours = dict(zip(evaluation.problem.subsystem_names, importance(evaluation).criticality, strict=True))
    assert tops["Top"].criticality == pytest.approx(ours, rel=SIX_DIGITS)


@pytest.mark.parametrize(
    ("strategy", "rules", "repairable", "events"),
    [
        ("active", {}, False, 3),
        ("active", {"required": 2}, True, 3),
        ("active", {"common_cause": 0.1}, False, 4),
        ("active", {"common_cause": 0.1}, True, 1),
        ("active", {"crews": 1}, True, 1),
        ("active", {"load_dependence": 0.5}, False, 1),
        ("cold", {}, False, 1),
    ],
)
def test_units_are_events_only_if_they_are_independent(strategy, rules, repairable, events):
    system = plant(
        subsystem("S", repaired(), strategies=[strategy], **rules), repairable=repairable, mission_time=100
    )
    tree = tree_of(evaluate(system, design(("S", strategy, {"A": 3}))))
    assert len(list(tree.iter("define-basic-event"))) == events
    assert not fault_tree_caveat(system)


def test_a_load_profile_gets_a_tree_for_each_load_and_says_so():
    pump = part("A", exponential(0.1), cost=1) | {"capacity": 50}
    profile = [{"load": 1, "share": 1}, {"load": 0.5, "share": 3}]
    system = plant(subsystem("S", pump, demand=100), load_profile=profile)
    tree = tree_of(evaluate(system, design(("S", "active", {"A": 3}))))
    assert "cannot hold a load profile, so the file has 2 trees" in tree.findtext("label")
    assert [each.findtext("label") for each in tree.iter("define-fault-tree")] == [
        "Weight 0.25; at 100% of the demand",
        "Weight 0.75; at 50% of the demand",
    ]
