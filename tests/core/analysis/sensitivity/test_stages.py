"""Heads and tails are checked against every design, on tables of random figures."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from rapdesk.core.analysis.sensitivity import stages
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.stages import Stages
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.log_loss import CERTAIN
from rapdesk.core.model.problem import Problem
from tests.builders import random_structure, solved
from tests.core.analysis.sensitivity.test_against_enumeration import check
from tests.trains import ladder, train_plant, two_trains

SIZE, OPTIONS = 6, 4
EVERY_DESIGN = np.array(list(itertools.product(range(OPTIONS), repeat=SIZE))) + OPTIONS * np.arange(SIZE)


def random_table(seed):
    """A dearer option is mostly more reliable, and some are left out."""
    draw, generator = random.Random(seed), np.random.default_rng(seed)
    data = train_plant("ladder", SIZE, "life-cycle cost", loads=seed % 2)
    names = [each["name"] for each in data["subsystems"]]
    structure = draw.choice([ladder(names)[0], two_trains(names)[0], *[random_structure(draw, names)] * 2])
    catalogue = Catalogue(Problem.from_data(data | {"structure": structure}))
    options = complete(tabulate(catalogue, {}, may_prune=False)).options
    options = options[np.searchsorted(options.subsystem, np.arange(SIZE)).repeat(OPTIONS)]
    outlay = generator.random(len(options))
    decades = draw.choice([1, 3]) * outlay[:, None] + 0.5 * generator.random(options.log_loss.shape)
    log_loss = np.where(outlay[:, None] < 0.1, CERTAIN, 10**-decades)
    return Evaluator(catalogue, replace(options, log_loss=log_loss)), outlay, 10 ** draw.uniform(0.5, 3)


@pytest.mark.parametrize("seed", range(30))
def test_a_best_design_is_kept_whatever_figures_one_subsystem_has(seed, monkeypatch):
    if seed % 3:
        # As with many parts.
        monkeypatch.setattr(stages, "_CELLS_AT_ONCE", 100)
        monkeypatch.setattr(stages, "_MANY_PARTS", 10)
        monkeypatch.setattr(stages, "_SAMPLE", 2)
    evaluator, outlay, price = random_table(seed)

    def least(table, picks):
        return (outlay[picks].sum(axis=1) + price * table.figures(picks).unreliability).min()

    best = least(evaluator, EVERY_DESIGN)
    assert least(evaluator, complete(Stages(evaluator, outlay, price, best).best())) == pytest.approx(best)
    most = 1.5 * best
    staged = Stages(evaluator, outlay, price, most)
    for subsystem in range(SIZE):
        row, listed = subsystem * OPTIONS, complete(staged.completions(subsystem))
        for decades in np.random.default_rng(seed).uniform(-1, 4, (3, len(evaluator.weights))):
            log_loss = evaluator.options.log_loss.copy()
            log_loss[row] = 10**-decades
            table = Evaluator(evaluator.catalogue, replace(evaluator.options, log_loss=log_loss))
            expected = least(table, EVERY_DESIGN[EVERY_DESIGN[:, subsystem] == row])
            assert min(least(table, listed), most) == pytest.approx(min(expected, most), rel=1e-12)


def small_trains(shape, **changes):
    data = train_plant(shape, 4, "life-cycle cost", optional=True)
    for each in data["subsystems"]:
        for part in each["components"]:
            part.pop("capacity", None)
        each.update(demand=None, max=2, mixing=False, components=each["components"][:2])
    return Problem.from_data(data | changes)


def test_margins_from_the_listed_completions_hold():
    check(small_trains("two trains"), 0, inputs=1)


def edges(problem):
    study = Margins(solved(problem).designs[0], ())
    complete(study.steps())
    assert study.proved
    return {each.input: (each.to_data()["low"], each.to_data()["high"]) for each in study.margins}


def test_searches_find_the_same_margins_when_the_list_is_given_up(monkeypatch):
    weight = solved(small_trains("ladder")).designs[0].value("weight")
    resources = [{"name": "cost"}, {"name": "weight", "limit": 1.5 * weight}]
    problem = small_trains("ladder", resources=resources)
    listed = edges(problem)
    monkeypatch.setattr(stages, "_MOST_COMPARED", 0)
    assert edges(problem) == listed
