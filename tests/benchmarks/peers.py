"""The other tools, each given a problem and timed. `python -m tests.benchmarks.peers NAME FILE` prints JSON."""

import json
import sys
import time

import numpy as np
from scipy import optimize, sparse

import rapdesk
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.tabulate import tabulate
from rapdesk.core.solvers.measures import Hypervolume


def evaluator_of(problem):
    catalogue = Catalogue(problem)
    return Evaluator(catalogue, complete(tabulate(catalogue, {})).options)


def highs(problem):
    """Given the option tables for free. Hazards are scaled up, since its absolute gap cannot be set."""
    options = evaluator_of(problem).options
    one_each = sparse.csr_array((np.ones(len(options)), (options.subsystem, np.arange(len(options)))))
    limits = [each.limit for each in problem.resources]
    constraints = [
        optimize.LinearConstraint(one_each, 1, 1),
        optimize.LinearConstraint(options.use.T, ub=limits),
    ]
    start = time.perf_counter()
    found = optimize.milp(
        options.hazard[:, 0] * 1e4,
        constraints=constraints,
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 0, "time_limit": 120},
    )
    return {
        "seconds": time.perf_counter() - start,
        "reliability": np.exp(-options.hazard[:, 0] @ found.x.round()),
        "designs": 1,
    }


def repyability(problem):
    from repyability import NonRepairableRBD
    from repyability.rbd.redundancy_allocation import ComponentOption
    from surpyval import FixedEventProbability, Gamma

    def model(life):
        return (
            FixedEventProbability.from_params(1 - life.reliability)
            if life.model == "fixed"
            else Gamma.from_params([life.shape, life.rate])
        )

    names, first = problem.subsystem_names, problem.subsystems[0]
    diagram = NonRepairableRBD(
        list(zip(["in", *names], [*names, "out"], strict=True)),
        {each.name: model(each.components[0].life) for each in problem.subsystems},
    )
    costs = {
        each.name: [ComponentOption(part.name, model(part.life), part.uses) for part in each.components]
        for each in problem.subsystems
    }
    rules = {
        "budget": {each.name: each.limit for each in problem.resources},
        "max_units": first.max,
        "mixing": first.mixing,
    }
    if "cold" in first.strategies:
        rules |= {
            "t": problem.mission_time,
            "strategy": "choose",
            "switching_probability": first.switch.reliability,
        }
    start = time.perf_counter()
    found = (
        diagram.redundancy_front(costs, **rules)
        if len(problem.objectives) > 1
        else [diagram.allocate_redundancy(costs, **rules)]
    )
    return {
        "seconds": time.perf_counter() - start,
        "reliability": max(each.reliability for each in found),
        "designs": len(found),
    }


def nsga2(problem, seconds):
    """On RapDesk's own vectorised evaluator and tables, with each subsystem's options in order of reliability."""
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem
    from pymoo.operators.crossover.sbx import SBX
    from pymoo.operators.mutation.pm import PM
    from pymoo.operators.repair.rounding import RoundingRepair
    from pymoo.operators.sampling.rnd import IntegerRandomSampling
    from pymoo.optimize import minimize
    from pymoo.termination.max_time import TimeBasedTermination

    from rapdesk.core.solvers.archive import Archive

    archive = Archive(evaluator_of(problem))
    options = archive.evaluator.options
    order, sizes = np.lexsort((-options.hazard[:, 0], options.subsystem)), np.bincount(options.subsystem)
    limits = np.array([each.limit or 1e9 for each in problem.resources])
    tried = []

    class Allocation(Problem):
        def _evaluate(self, x, out, *_, **__):
            tried.append(order[x.astype(int) + np.cumsum(sizes) - sizes])
            figures = archive.evaluate(tried[-1])
            out["F"], out["G"] = figures.losses().T, figures.use / limits - 1

    task = Allocation(
        n_var=len(sizes),
        n_obj=len(problem.objectives),
        n_ieq_constr=len(limits),
        xl=0,
        xu=sizes - 1,
        vtype=int,
    )
    operators = {
        "crossover": SBX(eta=3, vtype=float, repair=RoundingRepair()),
        "mutation": PM(eta=3, vtype=float, repair=RoundingRepair()),
    }
    minimize(
        task,
        NSGA2(100, sampling=IntegerRandomSampling(), **operators),
        TimeBasedTermination(float(seconds)),
        seed=1,
    )
    # It is credited with every design that it ever tried, not just its last population.
    archive.offer(np.vstack(tried))
    return {"hypervolume": 0 if archive.figures is None else Hypervolume(problem)(archive.figures)}


if __name__ == "__main__":
    name, path, *more = sys.argv[1:]
    print(json.dumps(globals()[name](rapdesk.load_problem(path), *more)))
