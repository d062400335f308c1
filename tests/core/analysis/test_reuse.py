import random
from dataclasses import replace

import numpy as np
import pytest

from rapdesk.core.analysis.dials import SPREAD, Dial, dials_of
from rapdesk.core.analysis.reuse import carried_over, has_same_front, narrowed, settling, with_designs
from rapdesk.core.evaluation.designs import DesignSet, evaluate
from rapdesk.files.project import load_project
from tests.brute_force import assert_is_front, feasible_losses, no_worse
from tests.builders import fixed, part, problem, random_plant, random_problem, solved, subsystem
from tests.cases import example_path


def settles(earlier, after, locks):
    return settling([earlier], after, locks) is earlier


def bounded_anew(earlier, draw):
    """With one bound moved either way, often to the very value that some design has."""
    before = earlier.problem
    measure = draw.choice([before.main_measure, *before.resource_names])
    values = [1.0] if earlier.found is None else earlier.found.figures.value(measure).tolist()
    value = draw.choice(values) * draw.choice([1, 1, 0.9, 1.1])
    is_floor = measure == before.main_measure
    return Dial.bounding(before, measure).turned(before, min(value, 0.999) if is_floor else value)


@pytest.mark.parametrize("generate", [random_problem, random_plant])
def test_what_an_earlier_proof_settles_is_the_front_of_every_design(generate):
    sizes = set()
    for seed in range(14):
        earlier, draw = solved(generate(seed)), random.Random(seed)
        for after in [bounded_anew(earlier, draw) for _ in range(4)]:
            if not settles(earlier, after, {}):
                continue
            result, everything = narrowed(earlier, after), feasible_losses(after)
            assert result.status == ("optimal" if len(everything) else "infeasible")
            if len(everything):
                assert_is_front(result.found.figures.losses().T, everything)
            sizes.add("none" if not len(result) else "all" if len(result) == len(earlier) else "some")
    assert sizes == {"none", "some", "all"}


def test_only_a_proof_of_the_same_data_and_locks_settles_anything():
    before = load_project(example_path("pump-station")).problem
    earlier, after = solved(before), Dial(("limit", "cost")).turned(before, 200)
    choice = earlier.found.design(0).subsystems[0]
    assert settles(earlier, after, {})
    assert not settles(replace(earlier, status="best-found"), after, {})
    assert not settles(earlier, after, {choice.name: choice})
    assert not settles(earlier, after.changed(downtime_cost=1), {})
    assert not settles(solved(after), before, {})
    assert has_same_front(before, after, before.objectives)
    assert not has_same_front(before, after, ["availability", "floor area"])


def test_a_limit_between_two_tied_designs_settles_nothing():
    parts = part("Sound", fixed(0.9), cost=1 + 1.0002e-9), part("Cheap", fixed(0.8), cost=1 + 0.9998e-9)
    before = problem(subsystem("S", *parts, max=1), objectives=["reliability", "cost"])
    earlier, after = solved(before), Dial(("limit", "cost")).turned(before, 1)
    assert [each.design.subsystems[0].units for each in earlier.designs] == [{"Sound": 1}]
    assert len(feasible_losses(after)) == 1
    assert not settles(earlier, after, {})


@pytest.mark.parametrize("seed", range(12))
def test_designs_carried_over_have_the_new_figures_and_claim_nothing(seed):
    before = random_plant(seed)
    dial = random.Random(seed).choice([each for each in dials_of(before) if each.value(before)])
    after = dial.turned(before, 0.8 * dial.value(before))
    earlier = solved(before)
    afresh = [evaluate(after, each.design) for each in earlier.designs]
    feasible = np.array([each.single.figures.losses()[:, 0] for each in afresh if each.feasible])
    result = carried_over(earlier, after)
    assert (result is None) == (not len(feasible))
    if result is not None:
        assert (result.status, result.gap) == ("best-found", None)
        assert_is_front(result.found.figures.losses().T, feasible)


def test_tuned_designs_stay_allowed_in_a_wider_spread_and_join_a_later_result():
    before = load_project(example_path("fuzzy-bridge")).problem
    after = Dial(SPREAD).turned(before, 0.2)
    known = carried_over(solved(before, time_limit=0.05), after).found
    afresh = DesignSet.of(after, [known.design(row) for row in range(len(known))]).figures
    assert afresh.losses() == pytest.approx(known.figures.losses())
    later = solved(after, time_limit=0.05)
    joined = with_designs(later, known)
    both = np.hstack([later.found.figures.losses(), afresh.losses()]).T
    assert no_worse(joined.found.figures.losses().T[:, None], both).any(axis=0).all()
    assert joined.gap == later.gap
