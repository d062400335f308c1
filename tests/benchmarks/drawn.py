"""Drawn networks. The function yields the rows of a table, header first."""

import random
import time

import rapdesk
from rapdesk.core.evaluation.system import compile_structure
from tests.benchmarks.solving import duration
from tests.networks import STYLES, grid, network_problem, random_mesh

SEEDS = range(3)
SHAPES = {
    "2 × 10 ladder": lambda seed: grid(2, 10),
    "4 × 5 grid": lambda seed: grid(4, 5),
    "Random mesh": lambda seed: random_mesh(random.Random(seed), 20),
}


def drawn():
    """The worst of three problems in each cell."""
    yield ["20 blocks", *SHAPES]
    for style in STYLES:
        row = [style.capitalize()]
        for shape in SHAPES.values():
            results = [
                rapdesk.solve(network_problem(shape(seed), style, seed), time_limit=5) for seed in SEEDS
            ]
            gaps = [each.get("gap", 1) for each in results if each["status"] not in ("optimal", "infeasible")]
            row.append(
                f"gap {100 * max(gaps):.2g}% ({len(gaps)} of 3)"
                if gaps
                else duration(max(each["seconds"] for each in results))
            )
        yield row


def drawn_design():
    yield ["Network", "Reading it and evaluating one design"]
    for name, structure in (
        ("40-block ladder", grid(2, 20)),
        ("5 × 5 grid", grid(5, 5)),
        ("8 × 8 grid", grid(8, 8)),
    ):
        data = network_problem(structure, "two limits", 0).to_data()
        choices = [
            {"name": each["name"], "strategy": "active", "units": {"A": 2}} for each in data["subsystems"]
        ]
        compile_structure.cache_clear()
        start = time.perf_counter()
        rapdesk.evaluate(rapdesk.load_problem(data), {"subsystems": choices})
        yield [name, duration(time.perf_counter() - start)]
