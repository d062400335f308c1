"""Outlines and traces are checked against the whole problem, evaluated anew with the input changed."""

import random

import numpy as np
import pytest

from rapdesk.core.analysis.sensitivity.curves import POST_STEPS, Outline, outlined, traced
from rapdesk.core.analysis.sensitivity.inputs import inputs_of
from rapdesk.core.analysis.sensitivity.variants import FACTORS, Variants
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import evaluated
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.model.problem import Problem
from tests.builders import random_plant, random_problem
from tests.core.analysis.sensitivity.editing import edited, maintenance_case


def check(problem, seed, inputs=4, steps=3):
    draw, catalogue = random.Random(seed), Catalogue(problem)
    table = complete(tabulate(catalogue, {}, may_prune=False)).options
    figures = [each for each in inputs_of(problem) if each.subsystem]
    outlines = [
        Outline(catalogue, table[table.subsystem == problem.subsystem_names.index(each.subsystem)], each)
        for each in draw.sample(figures, min(inputs, len(figures)))
    ]
    complete(outlined(catalogue, outlines))
    traces = complete(traced(catalogue, [(each, np.arange(len(each.options))) for each in outlines], False))
    for outline, trace in zip(outlines, traces, strict=True):
        for step in draw.sample(range(len(FACTORS) - 1), steps):
            changed = Problem.from_data(edited(problem.to_data(), outline.figure, float(FACTORS[step])))
            actual = Variants.of(evaluated(Catalogue(changed), outline.options)).columns
            post = step // POST_STEPS
            assert (outline.least[post : post + 2].columns.min(axis=0) <= actual * (1 + 1e-9) + 1e-30).all()
            assert trace[step].columns == pytest.approx(actual, rel=1e-4, abs=1e-30)


@pytest.mark.parametrize("seed", range(6))
def test_an_outline_lies_below_the_figures_and_a_trace_follows_them(seed):
    check(random_plant(seed, ageing=False) if seed % 2 else random_problem(seed), seed)


@pytest.mark.parametrize("name", ["standby/small-00", "stock/small-07", "safety/small-01"])
def test_the_same_holds_with_tests_stock_and_votes(name):
    check(maintenance_case(name), 0)
