"""Short ways to write problems, and a seeded generator of small ones that uses every feature."""

import random
from pathlib import Path

from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.lives import LIVES
from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES
from rapdesk.core.strategies.strategy import Conditions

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


def plant(*subsystems, **fields):
    """A problem that may use format version 2."""
    return problem(*subsystems, version=2, **fields)


def repaired(name="A", rate=0.001, repair_time=50, repair_cost=100, **fields):
    return part(name, exponential(rate), cost=1) | {
        "repair_time": repair_time,
        "repair_cost": repair_cost,
        **fields,
    }


def design(*choices):
    """From tuples of (subsystem, strategy, units) with an optional dict of further fields."""
    rows = [{"name": c[0], "strategy": c[1], "units": c[2], **(c[3] if len(c) > 3 else {})} for c in choices]
    return Design.from_data({"subsystems": rows})


def solved(problem, locks=None, worst=False, **settings):
    return complete(Run(problem, Settings(**settings), locks, worst=worst).steps())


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

    conditions = Conditions(required=required, ageing="" if style == "exponential" else "a life may age")
    allowed = [each.name for each in BY_NUMBER[ACTIVE:] if each.version == 1 and not each.refusal(conditions)]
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


def random_life(draw, log_loss, mission, ageing=True):
    """Of any timed model, with about this log loss over the mission."""
    kind = draw.choice([each for each in LIVES.values() if each.timed])
    life = kind.like(log_loss, mission, draw.choice(kind.usual_shapes))
    return life.to_data() if ageing or life.memoryless else exponential(log_loss / mission)


def random_plant_subsystem(draw, name, most, repairable, ageing):
    """Rules drawn again and again until the model accepts them together."""
    while True:
        parts = [
            part(
                f"C{number}",
                random_life(draw, draw.uniform(0.05, 0.6) * (5 if repairable else 1), 100, ageing),
                cost=round(draw.uniform(0.5, 6), 1),
                weight=draw.randint(0, 6),
            )
            | {
                "repair_time": draw.choice([0.5, 2, 8]),
                "repair_cost": round(draw.uniform(0, 2), 2),
                "capacity": draw.choice([35, 50, 60, 100, 130]),
                **draw.choice([{}, {}, {}, {"max": draw.randint(0, 2)}, {"min": 1}]),
            }
            for number in range(draw.choice([1, 2, 2, 3]))
        ]
        data = subsystem(
            name,
            *parts,
            max=draw.randint(2, most),
            min=draw.choice([None, None, None, 2]),
            strategies=draw.sample(list(STRATEGIES), draw.randint(1, 3)),
            mixing=draw.random() < 0.4,
            load_dependence=draw.choice([0, 0, 0, 0.4]),
            dormancy=0.3,
            switch={"reliability": draw.choice([0.8, 0.99, 1]), "model": draw.choice(["once", "each"])},
            common_cause=draw.choice([0, 0, 0.05, 0.3]),
            crews=draw.choice([None, None, 1, 2]),
            **draw.choice([{}, {}, {}, {"required": 2}, {"demand": 100}]),
        )
        try:
            plant(data, resources=[{"name": "cost"}, {"name": "weight"}], repairable=repairable)
        except RapDeskError:
            continue
        return data


def random_plant(seed, repairable=None, ageing=True):
    """A small problem with repair, common cause, capacity, backup and limits on types, in any combination."""
    draw = random.Random(seed)
    repairable = draw.random() < 0.6 if repairable is None else repairable
    names = [f"S{number}" for number in range(draw.choice([1, 2, 3, 3, 4, 5]))]
    main = "availability" if repairable else "reliability"
    price = "life_cycle_cost" if repairable else "cost"
    anything = draw.sample([main, price, "weight", "entropy:count"], draw.randint(1, 3))
    loads = [{"load": load, "share": draw.randint(1, 5)} for load in draw.sample([1, 0.7, 0.5, 0.3], 3)]
    most = 4 if len(names) < 4 else 3 if len(names) == 4 else 2
    return plant(
        *(random_plant_subsystem(draw, name, most, repairable, ageing) for name in names),
        mission_time=100,
        repairable=repairable,
        downtime_cost=draw.choice([0, 0.5, 5, 200]),
        load_profile=loads[: draw.choice([0, 1, 2, 3])],
        resources=[
            {"name": "cost", "limit": draw.choice([None, round(draw.uniform(6, 14) * len(names), 1)])},
            {"name": "weight", "limit": draw.randint(6, 12) * len(names)},
        ],
        objectives=draw.choice([[main], [price], ["cost"], [main, "cost"], [price, "weight"], anything]),
        structure=random_structure(draw, names) if draw.random() < 0.5 else None,
        fuzzy_spread=0 if repairable else draw.choice([0, 0, 0.05]),
        **{"min_" + main: draw.choice([0, 0, 0.6, 0.9])},
    )
