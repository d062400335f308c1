"""Solvers given a problem and timed in a process of their own: `python -m tests.benchmarks.peers NAME FILE`."""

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
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.hypervolume import Hypervolume
from rapdesk.core.solvers.running import Run
from rapdesk.core.solvers.settings import Settings


def evaluator_of(problem):
    catalogue = Catalogue(problem)
    return Evaluator(catalogue, complete(tabulate(catalogue, {})).options)


def milestones(problem):
    """RapDesk's own times to its first designs, to a gap of 1%, and to the end."""
    run, times = Run(problem, Settings()), {}
    for snapshot in run:
        if snapshot.designs is not None:
            times.setdefault("first", run.seconds)
        if snapshot.gap is not None and snapshot.gap <= 0.01:
            times.setdefault("close", run.seconds)
    result = run.result()
    assert result.status == "optimal"
    return times | {"seconds": result.seconds, "designs": len(result)}


def until_gap(problem, gap, seconds):
    """RapDesk's processor time to its first design, and to this gap or the limit."""
    run, first, start = Run(problem, Settings()), None, time.process_time()
    for snapshot in run:
        spent = time.process_time() - start
        if first is None and snapshot.designs is not None:
            first = spent
        if spent > float(seconds) or (snapshot.gap is not None and snapshot.gap <= float(gap)):
            break
    return {"first": first, "seconds": spent, "gap": snapshot.gap, "loss": run.result().best_loss}


def scip(problem, seconds):
    """Two trains between shared subsystems, as a mixed-integer nonlinear program. The tables are free.

    Unavailabilities are scaled up, to lift them above SCIP's tolerances. RapDesk evaluates the design that it returns.
    """
    from pyscipopt import Model, exp, quicksum

    evaluator, model = evaluator_of(problem), Model()
    options, size, scale = evaluator.options, len(problem.subsystems), 1e4
    taken = np.array([model.addVar(vtype="B") for _ in range(len(options))])
    for subsystem in range(size):
        model.addCons(quicksum(taken[options.subsystem == subsystem]) == 1)
    for use, resource in zip(options.use.T, problem.resources, strict=True):
        if resource.limit is not None:
            model.addCons(quicksum(use * taken) <= resource.limit)

    def unavailability(subsystems, log_loss):
        rows, total, down = np.isin(options.subsystem, subsystems), model.addVar(), model.addVar(ub=scale)
        model.addCons(total == quicksum(scale * log_loss[rows] * taken[rows]))
        model.addCons(down >= scale * (1 - exp(-total / scale)))
        return down

    parts, by_load = ([0, size - 1], range(1, size // 2), range(size // 2, size - 1)), []
    for log_loss in options.log_loss.T:
        shared, first, second = (unavailability(each, log_loss) for each in parts)
        by_load.append(model.addVar())
        model.addCons(by_load[-1] >= scale * shared + (1 - shared / scale) * first * second)
    goal = quicksum(weight * down for weight, down in zip(evaluator.weights, by_load, strict=True))
    if problem.objectives == ("life_cycle_cost",):
        goal = problem.downtime_price / scale**2 * goal + quicksum(
            (options.use[:, 0] + options.upkeep) * taken
        )
    model.setObjective(goal)
    model.hideOutput()
    model.setParams({"timing/clocktype": 1, "limits/time": float(seconds)})
    model.optimize()
    loss, gap = None, 1
    if model.getNSols():
        picks = np.flatnonzero([model.getVal(each) > 0.5 for each in taken])
        loss = float(evaluator.figures(picks[None]).losses()[0, 0])
        gap = 0 if model.getStatus() == "optimal" else 1 - model.getDualbound() / model.getPrimalbound()
    return {"seconds": model.getSolvingTime(), "gap": gap, "loss": loss}


def most_reliable(problem, options, limits):
    """HiGHS, given the option tables for free. Log losses are scaled up, since its absolute gap cannot be set."""
    one_each = sparse.csr_array((np.ones(len(options)), (options.subsystem, np.arange(len(options)))))
    constraints = [
        optimize.LinearConstraint(one_each, 1, 1),
        optimize.LinearConstraint(options.use.T, ub=limits),
    ]
    start = time.perf_counter()
    found = optimize.milp(
        options.log_loss[:, 0] * (1e8 if problem.repairable else 1e4),
        constraints=constraints,
        integrality=1,
        bounds=(0, 1),
        options={"mip_rel_gap": 0, "time_limit": 120},
    )
    return time.perf_counter() - start, None if found.x is None else np.flatnonzero(found.x > 0.5)


def highs(problem):
    options, start = evaluator_of(problem).options, time.process_time()
    seconds, picks = most_reliable(problem, options, [each.limit for each in problem.resources])
    times = {"seconds": seconds, "processor": time.process_time() - start}
    failing = "unavailability" if problem.repairable else "unreliability"
    return times | {failing: -np.expm1(-options.log_loss[picks, 0].sum()), "designs": 1}


def highs_by_budget(problem, seconds):
    """One solve for each of a sequence of budgets that covers their range evenly, however early it is stopped."""
    # Imported here, so as not to count against the other peers' memory.
    from scipy.stats import qmc

    archive = Archive(evaluator_of(problem))
    options, limits = archive.evaluator.options, np.array([each.limit for each in problem.resources])
    starts = np.searchsorted(options.subsystem, np.arange(len(problem.subsystems)))
    spare = (limits - np.minimum.reduceat(options.use, starts).sum(axis=0)) * [
        name in problem.objectives for name in problem.resource_names
    ]
    shares, spent, solves = qmc.Halton(len(limits), scramble=False), 0.0, 0
    while spent < float(seconds):
        took, picks = most_reliable(problem, options, limits - spare * shares.random()[0])
        spent, solves = spent + took, solves + 1
        if picks is not None:
            archive.offer(picks[None])
    return {"seconds": spent, "solves": solves, "losses": losses_of(archive)}


def losses_of(archive):
    return [] if archive.figures is None else archive.figures.losses().tolist()


def repaired_diagram(problem, more):
    """RePyability's model of single units in series. `more` gives a component's further entries."""
    from repyability import RepairableRBD
    from surpyval import Exponential

    names = problem.subsystem_names
    parts = {
        each.name: {
            "reliability": Exponential.from_params([part.undetected_rate or part.life.rate]),
            "repairability": Exponential.from_params([1 / part.repair_time]),
            **more(part),
        }
        for each in problem.subsystems
        for part in each.components
    }
    links = list(zip(["in", *names], [*names, "out"], strict=True))
    return RepairableRBD(links, parts, downtime_cost_rate=problem.downtime_cost)


def repyability_repaired(problem):
    diagram = repaired_diagram(
        problem, lambda part: {"repair_cost": part.repair_cost, "acquisition_cost": part.uses["cost"]}
    )
    start = time.perf_counter()
    found = diagram.allocate_redundancy(problem.mission_time, max_units=problem.subsystems[0].max)
    return {"seconds": time.perf_counter() - start, "life_cycle_cost": found.total_cost}


def repyability_intervals(problem):
    """With instant repair, for which it has a closed form. Repair times make it many times slower."""
    allowed = list(problem.subsystems[0].test_intervals)

    def tested(part):
        return {"repairability": "instant", "inspection": {"interval": allowed[0], "cost": part.test_cost}}

    diagram = repaired_diagram(problem, tested)
    start = time.perf_counter()
    intervals = diagram.optimal_inspection_intervals(allowed=allowed).intervals
    choices = [{"test_interval": intervals[name]} for name in problem.subsystem_names]
    return {"seconds": time.perf_counter() - start, "choices": choices}


def repyability_stock(problem):
    """It sizes a shelf for a fill rate, not for cost, and takes one lead time a call."""
    diagram, by_lead_time, stocks = repaired_diagram(problem, lambda _: {}), {}, {}
    for each in problem.subsystems:
        by_lead_time.setdefault(each.components[0].lead_time, []).append(each.name)
    start = time.perf_counter()
    for lead_time, names in by_lead_time.items():
        stocks |= diagram.spares_stock(lead_time, fill_rate=0.95, nodes=names)
    choices = [{"stock": int(stocks[name].stock)} for name in problem.subsystem_names]
    return {"seconds": time.perf_counter() - start, "choices": choices}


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
        "unreliability": 1 - max(each.reliability for each in found),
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

    archive = Archive(evaluator_of(problem))
    options = archive.evaluator.options
    order, sizes = np.lexsort((-options.log_loss[:, 0], options.subsystem)), np.bincount(options.subsystem)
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
    volume = 0 if archive.figures is None else Hypervolume(problem)(archive.figures)
    return {"hypervolume": volume, "losses": losses_of(archive)}


if __name__ == "__main__":
    name, path, *more = sys.argv[1:]
    print(json.dumps(globals()[name](rapdesk.load_problem(path), *more)))
