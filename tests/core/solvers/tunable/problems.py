"""Tunable problems, and the same with each range replaced by a grid of catalogue parts."""

import random
from unittest import mock

import numpy as np

from rapdesk.core.model.problem import Problem
from tests.brute_force import every_choice, feasible_losses
from tests.builders import fixed, part, plant, problem, random_structure, subsystem


def tunable(alpha, least=0.5, most=0.999999, beta=1.5):
    return {"model": "tunable", "min": least, "max": most, "alpha": alpha, "beta": beta}


def classic_like(count, seed=0, **fields):
    """In the manner of the classic series problem, with its limits scaled to `count` subsystems."""
    draw = random.Random(seed)
    parts = [
        part(
            "T",
            tunable(draw.uniform(1e-5, 8e-5)),
            weight=round(draw.uniform(3, 9), 1),
            volume=draw.randint(1, 5),
        )
        for _ in range(count)
    ]
    resources = [
        {"name": "cost", "limit": 60 * count, "growth": "n + exp(0.25*n)"},
        {"name": "weight", "limit": 45 * count, "growth": "n*exp(0.25*n)"},
        {"name": "volume", "limit": 30 * count, "growth": "n^2"},
    ]
    subsystems = [subsystem(f"S{number}", each, max=6) for number, each in enumerate(parts)]
    return problem(*subsystems, mission_time=1000, resources=resources, **fields)


def random_tunable(seed, sizes=(1, 2, 2, 3, 3)):
    draw = random.Random(seed)
    names = [f"S{number}" for number in range(draw.choice(sizes))]

    def parts(first):
        life = tunable(
            draw.choice([0] + [draw.uniform(0.05, 1)] * 9),
            draw.choice([0.1, 0.5, 0.7]),
            draw.choice([0.8, 0.99, 1]),
            draw.choice([0.5, 1, 1.5]),
        )
        lives = [life, fixed(draw.choice([0, 0.6, 0.8, 0.9, 0.95, 1]))]
        lives = lives[: draw.choice([1, 1, 2])] if first or draw.random() < 0.8 else lives[1:]
        return [
            part(f"C{number}", each, cost=draw.choice([0, 1, 2.5]), weight=draw.randint(1, 6))
            | {"capacity": 60}
            for number, each in enumerate(lives)
        ]

    subsystems = [
        subsystem(
            name,
            *parts(name == "S0"),
            max=3,
            strategies=[draw.choice(["active", "active", "cold", "warm"])],
            dormancy=0.3,
            switch={"reliability": draw.choice([0.9, 1]), "model": draw.choice(["once", "each"])},
            **draw.choice(
                [{}, {}, {"required": 2}, {"demand": 100}, {"common_cause": 0.1}, {"load_dependence": 0.5}]
            ),
        )
        for name in names
    ]
    measures = ["reliability", "cost", "weight", "entropy:count", "entropy:cost", "entropy:weight"]
    objectives = draw.choice(
        [measures[:1]] * 3 + [measures[:2], ["cost"], ["weight"], draw.sample(measures, draw.randint(1, 3))]
    )
    return plant(
        *subsystems,
        resources=[
            {"name": "cost", "limit": draw.choice([None, *(len(names) * each for each in (4, 8, 15, 40))])},
            {"name": "weight", "limit": draw.randint(6, 12) * len(names)},
        ],
        objectives=objectives,
        structure=random_structure(draw, names) if draw.random() < 0.7 else None,
        fuzzy_spread=draw.choice([0, 0, 0.05]),
        min_reliability=draw.choice([0.6, 0.9] + [0] * 3 * ("reliability" in objectives)),
        load_profile=draw.choice([[], [{"load": 1, "share": 1}, {"load": 0.5, "share": 3}]]),
    )


def grid_losses(problem, levels):
    """As `feasible_losses`, over a grid of reliabilities. Nothing here mixes, so types are listed one by one."""

    def single_types(subsystem, repairable):
        for component in subsystem.components:
            yield from every_choice(subsystem.model_copy(update={"components": (component,)}), repairable)

    with mock.patch("tests.brute_force.every_choice", single_types):
        return feasible_losses(_gridded(problem, levels))


def _gridded(problem, levels):
    """Costs follow the model's formula, worked out here."""
    data, spread = problem.to_data(), problem.fuzzy_spread

    def on_grid(component):
        life = component["life"]
        if life["model"] != "tunable":
            return [component]
        least, most = max(life["min"], spread + 1e-6), min(life["max"], 0.9999 - spread)
        grid = 1 - spread - np.geomspace(1 - spread - least, 1 - spread - most, levels)
        corners = np.clip(grid, least, most)[:, None] + [-spread, 0, spread]
        costs = life["alpha"] * (-problem.mission_time / np.log(corners)) ** life["beta"] @ [0.25, 0.5, 0.25]
        uses = [
            component["uses"] | {"cost": component["uses"].get("cost", 0) + cost} for cost in costs.tolist()
        ]
        return [
            component | {"name": f"at {step}", "life": fixed(level), "uses": use}
            for step, (level, use) in enumerate(zip(corners[:, 1].tolist(), uses, strict=True))
        ]

    for each in data["subsystems"]:
        each["components"] = [row for component in each["components"] for row in on_grid(component)]
    return Problem.from_data(data)
