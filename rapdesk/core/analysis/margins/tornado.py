"""How far one design's headline figure moves when each of its inputs is halved or doubled."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.margins.inputs import Input, inputs_of
from rapdesk.core.analysis.margins.question import Question
from rapdesk.core.analysis.margins.rests import Rests
from rapdesk.core.analysis.margins.variants import at_factors, units_of
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.model.problem import Measure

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
    design, is_cost = question.design.single, question.kind is Measure.LIFE_CYCLE
    measure = question.goal if is_cost else question.problem.main_measure
    evaluator, numbers = (
        design.evaluator,
        {name: at for at, name in enumerate(design.problem.subsystem_names)},
    )
    loss, swings = float(design.figures.loss(measure)[0]), []

    def losses(figure: Input) -> Floats | None:
        if figure.subsystem is None:
            return loss + (_FACTORS - 1) * design.figures.downtime[0] if is_cost else None
        number = numbers[figure.subsystem]
        option = evaluator.options[design.picks[:, number]]
        if not units_of(evaluator.catalogue, option, figure)[0] or (figure.is_use and not is_cost):
            return None
        rests = Rests(question, evaluator, design.picks, number)
        parts = at_factors(evaluator.catalogue, option, figure, _FACTORS)
        return (rests.judge(parts)[0] if is_cost else rests.unreliability(parts.log_loss)).ravel()

    for figure in inputs_of(question.problem):
        if (ends := losses(figure)) is not None:
            if np.abs(ends - loss).max() > 1e-9 * loss:
                swings.append(Swing(figure, *ends.tolist()))
            yield None
    return Tornado(measure, loss, sorted(swings, key=lambda each: -np.ptp([each.halved, each.doubled, loss])))
