"""Short ways to write problems, and a seeded generator of small ones that uses every feature."""

import json
import random
from pathlib import Path

import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings

CASES = Path(__file__).parents[2] / "shared" / "cases"
SAMPLES = Path(__file__).parent / "samples"


def fixed(reliability):
    return {"model": "fixed", "reliability": reliability}


def exponential(rate):
    return {"model": "exponential", "rate": rate}


def part(name="A", life=None, **uses):
    return {"name": name, "life": life or fixed(0.9), "uses": uses}


def subsystem(name="S", *parts, **fields):
    return {"name": name, "max": 4, "components": list(parts) or [part(cost=1)], **fields}


def problem_data(*subsystems, **fields):
    header = {"format": "rapdesk", "version": 1, "resources": [{"name": "cost"}]}
    return header | {"subsystems": list(subsystems) or [subsystem()], **fields}


def problem(*subsystems, **fields):
    return Problem.from_data(problem_data(*subsystems, **fields))


def design(*choices):
    """From tuples of (subsystem, strategy, units) with an optional dict of further fields."""
    rows = [{"name": c[0], "strategy": c[1], "units": c[2], **(c[3] if len(c) > 3 else {})} for c in choices]
    return Design.from_data({"subsystems": rows})


def solved(problem, locks=None, worst=False, **settings):
    return complete(Run(problem, Settings(**settings), locks, worst=worst).steps())


def cases(*prefixes):
    """Parameters (problem file, expected answer) from the optional folder of reference cases."""
    if not CASES.exists():
        return [pytest.param(None, None, marks=pytest.mark.skip(reason="no reference cases"))]
    answers = json.loads((CASES / "expected.json").read_text())
    return [
        pytest.param(CASES / name, answer, id=name)
        for name, answer in answers.items()
        if name.startswith(prefixes)
    ]


def random_structure(draw, names):
    if len(names) == 1:
        return names[0]
    kind = draw.choice(["series", "parallel", "k_of_n", "paths"] + ["bridge"] * 3 * (len(names) == 5))
    if kind == "bridge":
        return {"bridge": names}
    if kind == "paths":
        paths = [draw.sample(names, draw.randint(1, len(names) - 1)) for _ in range(draw.randint(2, 5))]
        unplaced = [name for name in names if not any(name in path for path in paths)]
        return {"paths": paths + [unplaced] * bool(unplaced)}
    cuts = [0, *sorted(draw.sample(range(1, len(names)), draw.randint(1, len(names) - 1))), len(names)]
    members = [random_structure(draw, names[cuts[at] : cuts[at + 1]]) for at in range(len(cuts) - 1)]
    return {kind: {"k": draw.randint(1, len(members)), "of": members} if kind == "k_of_n" else members}


def random_subsystem(draw, name, spares):
    required = draw.choice([1, 1, 1, 2])
    style = draw.choice(["plain", "mixed", "exponential"])

    def life():
        if style == "exponential" or draw.random() < 0.4:
            edge = draw.choice([0, 1, 0.999999])
            return fixed(edge if draw.random() < 0.1 else round(draw.uniform(0.5, 0.99), 2))
        if draw.random() < 0.7:
            return {"model": "erlang", "rate": draw.uniform(0.002, 0.015), "shape": draw.randint(1, 3)}
        return {"model": "weibull", "scale": draw.uniform(120, 400), "shape": draw.uniform(0.7, 3)}

    allowed = ["active", "cold"] + ["warm"] * (style == "exponential") + ["hybrid"] * (required == 1)
    parts = [
        part(f"C{number}", life(), cost=round(draw.uniform(0.5, 6), 1), weight=draw.randint(0, 6))
        for number in range(draw.randint(1, 2))
    ]
    return subsystem(
        name,
        *parts,
        required=required,
        max=required + draw.randint(1, spares),
        strategies=draw.sample(allowed, draw.randint(1, 2)),
        mixing=style == "mixed",
        load_dependence=draw.choice([0, 0.4, 1]) if style == "exponential" else 0,
        dormancy=0.3,
        switch={"reliability": draw.choice([0.9, 0.99, 1]), "model": draw.choice(["once", "each"])},
    )


def random_problem(seed):
    draw = random.Random(seed)
    names = [f"S{number}" for number in range(draw.randint(1, 5))]
    measures = ["reliability", "cost", "weight", "entropy:count", "entropy:weight", "entropy:cost"]
    objectives = draw.choice(
        [["reliability"]] * 2
        + [["cost"], measures[:2], measures[:3], draw.sample(measures, draw.randint(1, 4))]
    )
    resources = [
        {
            "name": "cost",
            "limit": draw.choice([None, round(draw.uniform(5, 14) * len(names), 1)]),
            "growth": draw.choice(["n", "n + exp(0.25*n)"]),
            "discounts": draw.choice([[], [{"from": 3, "factor": 0.6}]]),
        },
        {"name": "weight", "limit": draw.randint(4, 9) * len(names)},
    ]
    return problem(
        *(random_subsystem(draw, name, 2 if len(names) > 3 else 3) for name in names),
        mission_time=100,
        resources=resources,
        objectives=objectives,
        structure=random_structure(draw, names) if draw.random() < 0.6 else None,
        fuzzy_spread=draw.choice([0, 0, 0.05]),
        min_reliability=draw.choice([0, 0, 0.6, 0.9]),
    )
