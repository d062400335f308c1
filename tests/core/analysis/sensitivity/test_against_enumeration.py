"""Margins are checked by editing the problem's data by hand, and enumerating every design."""

import random

import numpy as np
import pytest

from rapdesk.core.analysis.sensitivity import margins, subsystem_study
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.arrays import complete
from rapdesk.core.model.problem import Problem
from tests.brute_force import feasible_losses
from tests.builders import random_plant, random_problem, solved
from tests.core.analysis.sensitivity.editing import edited, maintenance_case


def losses(study, figure, factor, locks, design=None):
    """The design's loss and the least, with the other goals held at the values of the design under study.

    None if the design does not fit.
    """
    original = study.design.problem
    goals = [study.question.goal, *study.question.held]
    changed = Problem.from_data(edited(original.to_data(), figure, factor) | {"objectives": goals})
    held = np.array([study.design.single.figures.loss(goal)[0] for goal in goals[1:]])

    def fitting(fixed):
        every = feasible_losses(changed, fixed)
        return every[(every[:, 1:] <= held + 1e-11 * np.abs(held) + 1e-15).all(axis=1), 0]

    own = fitting({choice.name: choice for choice in (design or study.design.design).subsystems})
    return (own[0], fitting(locks).min()) if len(own) else None


def standing(*arguments):
    if (found := losses(*arguments)) is None:
        return "misfit"
    own, least = found
    return "beaten" if least < own - 1e-9 * abs(own) - 1e-14 * (own <= 0) else "best"


def check_stake(study, margin, locks, draw):
    """No factor up to 3 loses more than the stake, and its own factor loses just that."""
    stake = margin.stake
    if stake.broken:
        assert standing(study, margin.input, stake.factor, locks) == "misfit"
        return
    for factor in (stake.factor, 3, 1 / 3, 3 ** draw.uniform(-1, 1)):
        if found := losses(study, margin.input, factor, locks):
            share = (found[0] - found[1]) / (abs(found[0]) or 1)
            assert share <= stake.share * 1.02 + 1e-4, margin
            assert factor != stake.factor or share == pytest.approx(stake.share, abs=1e-4), margin


def check(generated, seed, inputs):
    draw = random.Random(seed)
    result = solved(generated)
    if not len(result):
        return
    design = result.found.evaluation(draw.randrange(len(result)))
    locks = {choice.name: choice for choice in design.design.subsystems[: draw.choice([0, 0, 1])]}
    study = Margins(design, locks)
    complete(study.steps())
    assert (study.is_best, study.proved, study.is_complete) == (True, True, True)
    edged = [margin for margin in study.margins if margin.nearest]
    for margin in [draw.choice(study.margins), *draw.sample(edged, min(inputs, len(edged)))]:
        check_stake(study, margin, locks, draw)
        for edge, way in ((margin.low, -1), (margin.high, 1)):
            reach = 10.0**way if edge is None else edge.factor / 1.006**way
            if (reach - 1) * way > 0:
                for share in (1, draw.random()):
                    assert standing(study, margin.input, reach**share, locks) == "best", (
                        margin,
                        reach**share,
                    )
            if edge is not None:
                assert abs(edge.beyond / edge.factor - 1) < 0.006
                assert standing(study, margin.input, edge.beyond, locks) == (
                    "beaten" if edge.fits else "misfit"
                ), margin
                assert (
                    edge.changes is None
                    or standing(study, margin.input, edge.beyond, locks, study.successor(edge)) != "misfit"
                )


@pytest.mark.parametrize("seed", range(12))
def test_the_design_is_best_up_to_each_edge_and_not_beyond(seed, monkeypatch):
    # As in a system with many variants.
    monkeypatch.setattr("rapdesk.core.analysis.sensitivity.enclosing._FEW_VARIANTS", 0)
    # Every rival is then found by a search.
    monkeypatch.setattr(margins, "_NEIGHBOURS", seed % 3)
    if seed % 4 < 2:
        # The nearer factors go first, as they do in a large system.
        monkeypatch.setattr(subsystem_study, "_ROUNDS", subsystem_study._ROUNDS[1:])
    check(random_plant(seed, ageing=False) if seed % 2 else random_problem(seed), seed, inputs=1)


@pytest.mark.parametrize(
    "name", ["standby/small-00", "stock/small-07", "safety/small-01", "optional/small-00"]
)
def test_the_same_holds_with_tests_stock_votes_and_optional_subsystems(name):
    check(maintenance_case(name), 0, inputs=1)
