"""How far one design's headline figure moves when each of its inputs is halved or doubled."""

from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.sensitivity.completions import Completions
from rapdesk.core.analysis.sensitivity.inputs import Input, inputs_of, scaled
from rapdesk.core.analysis.sensitivity.question import Question
from rapdesk.core.analysis.sensitivity.variants import Trial, are_touched, worked_out
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import GoalKind

_FACTORS = np.array([0.5, 2.0])


@dataclass(frozen=True)
class Swing:
    input: Input
    halved: float
    doubled: float


class Tornado:
    """Losses of `measure`: the life-cycle cost where that is a goal, else the unreliability or unavailability.

    A safety function always has its PFDavg, since its failure rates barely move its cost.
    `swings` is None until `steps` has run. The widest comes first, and an input that moves nothing is left out.
    """

    def __init__(self) -> None:
        self.measure, self.loss = "", 0.0
        self.swings: list[Swing] | None = None

    def steps(self, question: Question) -> Steps[None]:
        problem = question.problem
        is_cost = question.kind is GoalKind.LIFE_CYCLE and not problem.safety_function
        self.measure = question.goal if is_cost else problem.main_measure
        loss = self.loss = float(question.design.single.figures.loss(self.measure)[0])
        numbers = {name: number for number, name in enumerate(problem.subsystem_names)}
        swings = []
        for figure in inputs_of(problem):
            if figure.is_amount and not is_cost:
                continue
            if figure.subsystem is None:
                ends = self._system_wide(question, figure)
            else:
                ends = yield from _in_subsystem(question, figure, numbers[figure.subsystem], is_cost)
            if np.abs(ends - loss).max(initial=0) > 1e-9 * loss:
                swings.append(Swing(figure, *ends.tolist()))
            yield None
        self.swings = sorted(swings, key=lambda each: -np.ptp([each.halved, each.doubled, loss]))

    def _system_wide(self, question: Question, figure: Input) -> Floats:
        # A mission's length is a requirement, not a figure that better data could improve.
        factors = _FACTORS.tolist() if question.problem.measure.repairs else []
        ends = [evaluate(scaled(question.problem, figure, each), question.design.design) for each in factors]
        return np.array([each.single.figures.loss(self.measure)[0] for each in ends])


def _in_subsystem(question: Question, figure: Input, number: int, is_cost: bool) -> Steps[Floats]:
    """Nothing, if the design does not use the input's component."""
    evaluator, picks = question.design.single.evaluator, question.design.single.picks
    option = evaluator.options[picks[:, number]]
    if not are_touched(evaluator.catalogue, option, figure)[0]:
        return np.empty(0)
    rest = Completions(question, evaluator, picks, number)
    [variants] = yield from worked_out(evaluator.catalogue, [Trial(figure, option, _FACTORS)])
    return (rest.loss(variants) if is_cost else rest.unreliability(variants.log_loss)).ravel()
