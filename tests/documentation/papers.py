"""The papers' printed figures beside RapDesk's."""

import math

from rapdesk.core.analysis.compromise import Tradeoffs, range_nadir
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.edits import with_setting
from rapdesk.core.solvers.registry import METHODS
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.project import load_project
from tests.builders import design, solved
from tests.cases import example_path

AGREES = "Agrees."


def example(name):
    return load_project(example_path(name)).problem


def figures(problem, strategy, *choices):
    """Each choice is (type, count), with the unit reliability after them where that is tunable."""
    rows = [
        (name, strategy, {f"C{kind}": count}, {"unit_reliability": level[0]} if level else {})
        for name, (kind, count, *level) in zip(problem.subsystem_names, choices, strict=True)
    ]
    return evaluate(problem, design(*rows))


def entropy_paper():
    problem = example("four-stages")

    def both(result):
        return f"{result.reliability:.7f}, {result.entropy['count']:.6f}"

    for counts, printed in (
        ((2, 2, 3, 2), "0.9575832, 1.368922"),
        ((2, 3, 2, 3), "0.9373444, 1.366159"),
        ((2, 2, 2, 2), "0.9266935, 1.386294"),
    ):
        yield (
            f"Reliability, entropy of {counts}",
            printed,
            both(figures(problem, "active", *((1, n) for n in counts))),
            AGREES,
        )
    front = solved(problem).found
    yield (
        "Best reliability",
        "0.9976021",
        f"{front.evaluation(0).reliability:.7f}",
        "No whole-number design reaches the printed value.",
    )
    chosen = front.evaluation(Tradeoffs(front).nearest([0.5, 0.5], 1)[0])
    yield (
        "Equal weights, L1",
        "0.9575832, 1.368922",
        both(chosen),
        "It measures from the worst point, not the ideal; (3, 3, 3, 3) beats all its choices.",
    )


def strategy_paper():
    problem = example("strategy-count")
    for strategy, choices, printed in (
        ("cold", ((3, 3), (3, 3), (5, 4)), "0.98614605, 54.373"),
        ("cold", ((4, 2), (2, 2), (5, 3)), "0.94966849, 32.126"),
        ("active", ((4, 2), (2, 2), (4, 2)), "0.84220966, 32.838"),
    ):
        result = figures(problem, strategy, *choices)
        yield (
            f"Reliability, cost of (type, count) {choices}, {strategy}",
            printed,
            f"{result.reliability:.8f}, {result.resources['cost']:.3f}",
            AGREES,
        )
    front = solved(problem).found
    tradeoffs = Tradeoffs(front, complete(range_nadir(front, Settings(), {}))[0])
    ideal, nadir = tradeoffs.ideal.values, tradeoffs.nadir.values
    yield (
        "Ideal reliability, nadir cost",
        "0.99935125, 162.325",
        f"{ideal[0]:.8f}, {nadir[2]:.3f}",
        "Agrees with a weight limit of 40, which it omits.",
    )
    yield (
        "Nadir reliability, entropy",
        "0.3379, 0.330",
        f"{nadir[0]:.4f}, {nadir[1]:.3f}",
        "Worse feasible designs exist than those it found.",
    )
    distances = ", ".join(f"{tradeoffs.nearest([0.5, 0.3, 0.2], norm)[1]:.3f}" for norm in (1, 2, math.inf))
    yield "L1, L2, L∞ at weights 0.5, 0.3, 0.2", "0.073, 0.083, 0.035", distances, "Follows from the nadir."
    weighed = figures(example("strategy-weight"), "active", (4, 2), (2, 2), (4, 2)).entropy["weight"]
    yield (
        "Weight entropy of the active design above",
        "0.465",
        f"{weighed:.3f}",
        "Several of its weight entropies and strategy letters do not recompute.",
    )


def load_paper():
    def optimum(problem):
        return f"{solved(problem).designs[0].reliability:.6f}"

    yield (
        "Six subsystems, optimum",
        "0.954033",
        optimum(example("shared-load-6")),
        "Its equations and θ were not available; we read θ = 0.25 and a switch tried each time.",
    )
    problem = example("shared-load-14")
    yield (
        "14 subsystems, GA and SA",
        "0.9726, 0.9698",
        optimum(problem),
        "Its designs weigh 299 and 300 against a limit of 170. Ours is the proved optimum.",
    )
    ends = ", ".join(optimum(with_setting(problem, ("limit", "weight"), limit)) for limit in (159, 191))
    yield (
        "GA at weight limits 159 and 191",
        "0.96700, 0.95248",
        ends,
        "Those rows cost 195 and 229 against a limit of 130.",
    )
    yield (
        "14 subsystems with Erlang lives",
        "0.9863",
        optimum(example("erlang-14")),
        "It quotes this as the optimum. Ours is proved, with the shapes restored.",
    )


def fuzzy_paper():
    problem = example("fuzzy-bridge")
    typical = figures(
        problem,
        "active",
        *((1, n, r) for n, r in zip((3, 1, 3, 4, 1), (0.671, 0.573, 0.85, 0.76, 0.759), strict=True)),
    )
    yield (
        "Bridge, I = 0.01: cost, reliability of its typical design",
        "145.29, 0.998",
        f"{typical.resources['cost']:.2f}, {typical.reliability:.4f}",
        "Its unit reliabilities are printed to three digits.",
    )
    for name, cost, printed in (("fuzzy-bridge", 145.29, "0.998"), ("fuzzy-turbine", 105.92, "0.994")):
        best = solved(
            with_setting(example(name), ("limit", "cost"), cost).changed(objectives=["reliability"])
        ).designs[0]
        yield (
            f"{name[6:].title()}: reliability at cost {cost}",
            printed,
            f"{best.reliability:.5f}",
            "Its swarm stops well short of the front.",
        )
    swarm = solved(
        problem, solver="mopso", parameters={"mopso": dict(METHODS["mopso"].presets["Paper (2012)"])}
    )
    yield "Bridge: designs in the repository", "40", len(swarm), "Depends on the seed."


def papers():
    yield "Paper", "Figure", "Printed", "RapDesk", "Remark"
    for paper, rows in (
        ("Entropy", entropy_paper),
        ("Strategy", strategy_paper),
        ("Load", load_paper),
        ("Fuzzy", fuzzy_paper),
    ):
        yield from ((paper, *row) for row in rows())
