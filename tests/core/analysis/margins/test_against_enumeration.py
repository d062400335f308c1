"""Margins are checked by editing the problem's data by hand, and enumerating every design."""

import copy
import random

import numpy as np
import pytest

from rapdesk.core.analysis.margins.study import Margins
from rapdesk.core.arrays import complete
from rapdesk.core.model.problem import Problem
from tests.brute_force import feasible_losses
from tests.builders import random_plant, random_problem, solved


def edited(data, figure, factor):
    data = copy.deepcopy(data)
    if figure.subsystem is None:
        data["downtime_cost"] *= factor
        return data
    owner = next(each for each in data["subsystems"] if each["name"] == figure.subsystem)
    part = next((each for each in owner["components"] if each["name"] == figure.component), None)
    if figure.is_use:
        part["uses"][figure.figure] *= factor
    elif figure.figure == "life":
        life = part["life"]
        field = next(name for name in ("rate", "scale", "median", "reliability") if name in life)
        changes = {"rate": life[field] * factor, "reliability": min(life[field], 1) ** factor}
        life[field] = changes.get(field, life[field] / factor)
    elif figure.figure == "switch":
        owner["switch"]["reliability"] = max(0, 1 - (1 - owner["switch"]["reliability"]) * factor)
    elif figure.figure == "common_cause":
        owner["common_cause"] = min(1, owner["common_cause"] * factor)
    else:
        part["repair_time"] *= factor
    return data


def standing(study, figure, factor, locks, design=None):
    """ "best", "beaten" or "misfit", with the other goals held at the values of the design under study."""
    original = study.design.problem
    goals = [study.question.goal, *study.question.held]
    changed = Problem.from_data(edited(original.to_data(), figure, factor) | {"objectives": goals})
    held = np.array([study.design.single.figures.loss(goal)[0] for goal in goals[1:]])

    def losses(fixed):
        every = feasible_losses(changed, fixed)
        return every[(every[:, 1:] <= held + 1e-9 * np.abs(held) + 1e-15).all(axis=1), 0]

    own = losses({choice.name: choice for choice in (design or study.design.design).subsystems})
    if not len(own):
        return "misfit"
    return "beaten" if losses(locks).min() < own[0] - 1e-9 * abs(own[0]) - 1e-14 * (own[0] <= 0) else "best"


def check(seed, inputs, probes):
    draw = random.Random(seed)
    generated = random_plant(seed, ageing=False) if seed % 2 else random_problem(seed)
    result = solved(generated)
    if not len(result):
        return
    design = result.found.evaluation(draw.randrange(len(result)))
    locks = {choice.name: choice for choice in design.design.subsystems[: draw.choice([0, 0, 1])]}
    study = Margins(design, locks)
    complete(study.steps())
    assert (study.is_best, study.proved, len(study.margins)) == (True, True, len(study.inputs))
    for margin in draw.sample(study.margins, min(inputs, len(study.margins))):
        for edge, way in ((margin.low, -1), (margin.high, 1)):
            reach = 10.0**way if edge is None else edge.factor / 1.006**way
            if (reach - 1) * way > 0:
                for share in (1, *(draw.random() for _ in range(probes))):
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
                    edge.successor is None
                    or standing(study, margin.input, edge.beyond, locks, edge.successor) != "misfit"
                )


@pytest.mark.parametrize("seed", range(20))
def test_the_design_is_best_up_to_each_edge_and_not_beyond(seed, monkeypatch):
    if seed % 4 < 2:
        # As in a system too large for the study to list its designs.
        monkeypatch.setattr("rapdesk.core.analysis.margins.study._FEW_PAIRS", 0)
    check(seed, inputs=3, probes=1)
