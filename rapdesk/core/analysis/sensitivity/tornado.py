"""How far one design's headline figure moves when each of its inputs is halved or doubled."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.inputs import Input, inputs_of, scaled
from rapdesk.core.analysis.sensitivity.question import Question
from rapdesk.core.analysis.sensitivity.variants import are_touched, at_factors
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import GoalKind

_FACTORS = np.array([0.5, 2.0])


@dataclass(frozen=True)
class Swing:
    input: Input
    halved: float
    doubled: float


@dataclass(frozen=True)
class Tornado:
    """Losses of `measure`: the life-cycle cost where that is a goal, else the unreliability or unavailability.

    The widest swing comes first, and an input that moves nothing is left out.
    """

    measure: str
    loss: float
    swings: list[Swing]


def tornado(question: Question) -> Steps[Tornado]:
    design, problem = question.design.single, question.problem
    is_cost = question.kind is GoalKind.LIFE_CYCLE
    measure = question.goal if is_cost else problem.main_measure
    evaluator, loss = design.evaluator, float(design.figures.loss(measure)[0])
    numbers = {name: number for number, name in enumerate(problem.subsystem_names)}

    def losses(figure: Input) -> Floats | None:
        if figure.is_amount and not is_cost:
            return None
        if figure.subsystem is None:
            # A mission's length is a requirement, not a figure that better data could improve.
            if not problem.measure.repairs:
                return None
            ends = [
                evaluate(scaled(problem, figure, each), question.design.design) for each in _FACTORS.tolist()
            ]
            return np.concatenate([each.single.figures.loss(measure) for each in ends])
        number = numbers[figure.subsystem]
        option = evaluator.options[design.picks[:, number]]
        if not are_touched(evaluator.catalogue, option, figure)[0]:
            return None
        rest = Completions(question, evaluator, design.picks, number)
        variants = at_factors(evaluator.catalogue, option, figure, _FACTORS)
        return (rest.loss(variants) if is_cost else rest.unreliability(variants.log_loss)).ravel()

    swings = []
    for figure in inputs_of(problem):
        if (ends := losses(figure)) is not None:
            if np.abs(ends - loss).max() > 1e-9 * loss:
                swings.append(Swing(figure, *ends.tolist()))
            yield None
    return Tornado(measure, loss, sorted(swings, key=lambda each: -np.ptp([each.halved, each.doubled, loss])))
