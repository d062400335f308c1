import math

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import Problem
from tests.builders import design, exponential, fixed, part, problem, problem_data, random_problem, subsystem

ERLANG = {"model": "erlang", "rate": 0.1, "shape": 2}
TUNABLE = {"model": "tunable", "min": 0.5, "max": 0.99, "alpha": 1, "beta": 1.5}


def nested(depth):
    return "S" if depth == 0 else {"series": [nested(depth - 1)]}


def growing(formula):
    return problem_data(resources=[{"name": "cost", "growth": formula}])


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (problem_data(subsystem("S", part("A", fixed(1.2)))), r'"S".*"A".*reliability: must be 1 or less'),
        (problem_data(subsystem("S", part("A", exponential(-1)))), "rate: must be 0 or more"),
        (problem_data(subsystem("S", part(cost=math.nan))), "cost: must be a finite"),
        (problem_data(subsystem("S", part(cost=True))), "cost: must be a number"),
        (problem_data(subsystem("S", part(costs=1))), 'unknown resource "costs". Did you mean "cost"'),
        (problem_data(mision_time=3), 'mision_time: unknown field. Did you mean "mission_time"'),
        (problem_data(subsystem(), subsystem()), 'subsystems > name: duplicate "S"'),
        (problem_data(subsystem("S", part(), part())), 'components > name: duplicate "A"'),
        (problem_data(structure={"series": ["S", "T"]}), 'structure: unknown subsystem "T"'),
        (problem_data(subsystem(), subsystem("T"), structure="S"), '"T" has no place'),
        (problem_data(structure={"bridge": ["S"]}), "exactly five"),
        (problem_data(structure=nested(51)), "more than 50 deep"),
        (problem_data(structure={"paths": [["S"]] * 10_001}), "10,000 paths"),
        (problem_data(version=4, new_field=1), "version 4 is newer"),
        (problem_data(objectives=["price"]), 'objectives: "price" is unknown'),
        (growing("__import__('os')"), "growth.*not arithmetic"),
        (growing("9^9^9^9"), "growth.*overflows"),
        (growing("ln(n - 2)"), "growth.*undefined at n = 1"),
        (growing("n" + "+n" * 100), "200 characters"),
        (problem_data(subsystem(max=201)), "max: must be 200 or less"),
        (problem_data(subsystem(required=5)), r"max \(4\) is below required"),
        (problem_data(subsystem("S", *(part(f"C{n}") for n in range(201)))), "limit of 200"),
        (problem_data(*(subsystem(f"S{n}") for n in range(5001))), "limit of 5,000"),
        (problem_data(resources=[{"name": f"r{n}"} for n in range(17)]), "limit of 16"),
        (
            problem_data(subsystem("S", part("A", ERLANG), load_dependence=0.5)),
            "load_dependence needs exponential",
        ),
        (
            problem_data(subsystem("S", part("A", ERLANG), strategies=["warm"])),
            "warm standby needs exponential",
        ),
        (problem_data(subsystem(strategies=["hybrid"], required=2)), "hybrid is defined only"),
        (problem_data(subsystem(mixing=True, load_dependence=0.5)), "not defined with mixing"),
        (problem_data(subsystem("S", part("A", TUNABLE)), resources=[]), 'named "cost"'),
        (problem_data(subsystem("S", part("A", TUNABLE)), fuzzy_spread=0.6), "fuzzy_spread"),
    ],
)
def test_a_faulty_problem_is_refused_by_name(data, words):
    with pytest.raises(RapDeskError, match=words):
        Problem.from_data(data)


@pytest.mark.parametrize(
    ("choice", "words"),
    [
        (("S", "active", {"Z": 2}), 'unknown component "Z"'),
        (("S", "active", {"A": 9}), "outside the allowed 1 to 4"),
        (("S", "cold", {"A": 2}), "cold is not allowed"),
        (("S", "none", {"A": 2}), "none is not allowed"),
        (("S", "active", {"A": 1, "B": 1}), "need mixing"),
        (("T", "active", {"A": 2}), 'unknown subsystem "T"'),
    ],
)
def test_a_design_that_the_problem_disallows_is_refused(choice, words):
    with pytest.raises(RapDeskError, match=words):
        evaluate(problem(subsystem("S", part("A"), part("B"))), design(choice))


@pytest.mark.parametrize("seed", range(20))
def test_data_round_trips(seed):
    generated = random_problem(seed)
    assert Problem.from_data(generated.to_data()) == generated
