"""What a design is compared with when there is no baseline, and when a dearer design earns its price back."""

import math

import numpy as np

from rapdesk.core.analysis.variations import with_unit_removed
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.log_loss import CERTAIN
from rapdesk.core.model.design import Choice, left_out
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.core.model.subsystem import Subsystem


def without_redundancy(design: Evaluation) -> Steps[Evaluation]:
    """The same design with as few of its units and optional subsystems as the rules allow, and an empty shelf."""
    problem, evaluator = design.problem, design.single.evaluator
    dispensable = _dispensable(design)
    choices = []
    for number, (subsystem, choice) in enumerate(
        zip(problem.subsystems, design.design.subsystems, strict=True)
    ):
        choices.append(
            left_out(subsystem) if number in dispensable else _stripped(problem, subsystem, choice)
        )
        yield None
    options = options_of(evaluator.catalogue, choices)
    yield None
    return Evaluation(DesignSet(Evaluator(evaluator.catalogue, options), np.arange(len(options))[None]))


def _dispensable(design: Evaluation) -> set[int]:
    """Optional subsystems that can all be left out while a route remains. The last listed go first."""
    log_losses = np.where(design.options.count > 0, 0.0, CERTAIN)[:, None]
    system, gone = design.single.evaluator.system, set()
    for number, subsystem in reversed(list(enumerate(design.problem.subsystems))):
        if subsystem.optional and not log_losses[number, 0]:
            log_losses[number] = CERTAIN
            if system.log_loss(log_losses)[0] < 1:
                gone.add(number)
            else:
                log_losses[number] = 0
    return gone


def _stripped(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """The types listed last go first, since they are the backups."""
    for part in reversed(list(choice.units)):
        while part in choice.units and choice.count > subsystem.fewest:
            smaller = with_unit_removed(problem, subsystem, choice, part)
            if smaller is None or smaller.is_left_out:
                break
            choice = smaller
    return choice.model_copy(update={"stock": 0}) if choice.stock else choice


def payback_time(design: Evaluation, cheaper: Evaluation) -> float | None:
    """When lower costs in service, at their present value, have made up for the purchase; None if they never do."""
    problem = design.problem
    price = float(design.single.figures.purchase[0] - cheaper.single.figures.purchase[0])
    saving = cheaper.value(LIFE_CYCLE_COST) - design.value(LIFE_CYCLE_COST) + price
    if saving <= 0:
        return None
    undiscounted = problem.discounted_life * price / saving
    decay = problem.discount_decay
    if not decay:
        return undiscounted
    return -math.log1p(-decay * undiscounted) / decay if decay * undiscounted < 1 else None
