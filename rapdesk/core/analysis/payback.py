"""What a design is compared with when there is no baseline, and when a dearer design earns its price back."""

import numpy as np

from rapdesk.core.analysis.variations import with_unit_removed
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import options_of
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import LIFE_CYCLE_COST, Problem
from rapdesk.core.model.subsystem import Subsystem


def without_redundancy(design: Evaluation) -> Evaluation:
    """The same design with as few of its units as the rules allow."""
    pairs = zip(design.problem.subsystems, design.design.subsystems, strict=True)
    catalogue = design.single.evaluator.catalogue
    options = options_of(catalogue, [_stripped(catalogue.problem, *pair) for pair in pairs])
    return Evaluation(DesignSet(Evaluator(catalogue, options), np.arange(len(options))[None]))


def _stripped(problem: Problem, subsystem: Subsystem, choice: Choice) -> Choice:
    """The types listed last go first, since they are the backups."""
    for part in reversed(list(choice.units)):
        while part in choice.units and choice.count > subsystem.fewest:
            smaller = with_unit_removed(problem, subsystem, choice, part)
            if smaller is None or smaller.is_left_out:
                break
            choice = smaller
    return choice


def payback_time(design: Evaluation, cheaper: Evaluation) -> float | None:
    """The time by which lower costs in service have made up for the purchase; None if they never do."""
    price = float(design.single.figures.purchase[0] - cheaper.single.figures.purchase[0])
    saving = cheaper.value(LIFE_CYCLE_COST) - design.value(LIFE_CYCLE_COST) + price
    return design.problem.mission_time * price / saving if saving > 0 else None
