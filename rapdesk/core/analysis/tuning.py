"""Tuning a method's parameters by response surface methodology."""

from collections.abc import Generator, Mapping
from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.anova import Surface, face_centred_design
from rapdesk.core.analysis.replicates import run_replicate
from rapdesk.core.arrays import Floats, reporting
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.interface import Parameter
from rapdesk.core.solvers.registry import method_for
from rapdesk.core.solvers.settings import Settings


@dataclass(frozen=True)
class Tuning:
    """`failures` counts the runs that found nothing; each stands in the fit as the worst run that did."""

    problem: Problem
    method: str
    factors: list[Parameter]
    surface: Surface
    runs: int
    failures: int

    @property
    def best(self) -> dict[str, float]:
        return _decoded(self.factors, self.surface.lowest())


def tune(
    problem: Problem, settings: Settings, locks: Mapping[str, Choice], replicates: int, effort: float
) -> Generator[float, None, Tuning]:
    """Yields the share of the study that is done."""
    method = method_for(problem, settings.solver)
    factors = [parameter for parameter in method.parameters if parameter.study]
    if not factors:
        raise RapDeskError(f"{method.title} has no settings to tune. Choose another method.")
    plan = [_decoded(factors, point) for point in face_centred_design(len(factors))] * replicates
    losses = []
    for number, values in enumerate(plan):
        varied = settings.with_parameters(method.key, values).changed(seed=settings.seed + number)
        replicate = yield from reporting(run_replicate(problem, varied, locks, effort), number / len(plan))
        losses.append(np.nan if replicate.loss is None else replicate.loss)
    failed = np.isnan(losses)
    if failed.all():
        raise RapDeskError("No run found a feasible design. Loosen the limits or lengthen the runs.")
    # Whole-number settings were rounded, so the fit uses what was really run.
    coded = np.array(
        [[np.interp(values[each.key], each.study or (), (-1, 1)) for each in factors] for values in plan]
    )
    surface = Surface(coded, np.where(failed, np.nanmax(losses), losses), [each.label for each in factors])
    return Tuning(problem, method.key, factors, surface, len(plan), int(failed.sum()))


def _decoded(factors: list[Parameter], coded: Floats) -> dict[str, float]:
    values = (
        float(np.interp(level, (-1, 1), each.study or ())) for each, level in zip(factors, coded, strict=True)
    )
    return {
        each.key: round(value, 0 if each.whole else 4) for each, value in zip(factors, values, strict=True)
    }
