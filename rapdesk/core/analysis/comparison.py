"""Comparing methods over repeated runs."""

from collections.abc import Generator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.analysis.anova import AnovaRow, one_way
from rapdesk.core.analysis.replicates import Replicate, run_replicate
from rapdesk.core.arrays import Floats, reporting
from rapdesk.core.model.design import Choice
from rapdesk.core.model.edits import with_setting
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.registry import AUTO, method_for
from rapdesk.core.solvers.settings import Settings

_REFERENCE_SECONDS = 10.0


@dataclass(frozen=True)
class MethodSummary:
    """One method at one limit. `gaps` are shares of the reference loss, which is optimal if `proved`."""

    method: str
    limit: float | None
    runs: int
    losses: Floats
    gaps: Floats
    seconds: float
    proved: bool

    @property
    def deviation(self) -> float:
        spread = len(self.losses) > 1 and np.ptp(self.losses) > 1e-12 * np.abs(self.losses).max()
        return float(self.losses.std(ddof=1)) if spread else 0.0


@dataclass(frozen=True)
class BoxPlot:
    """Quartiles, whiskers at the last points within 1.5 interquartile ranges, and the points beyond."""

    low: float
    first: float
    median: float
    third: float
    high: float
    outliers: Floats

    @classmethod
    def of(cls, values: Floats) -> "BoxPlot":
        first, median, third = np.percentile(values, [25, 50, 75])
        inside = np.abs(values - (first + third) / 2) <= 2 * (third - first) + 1e-12
        return cls(values[inside].min(), first, median, third, values[inside].max(), values[~inside])


@dataclass(frozen=True)
class Comparison:
    problem: Problem
    summaries: list[MethodSummary]

    @property
    def gaps(self) -> dict[str, Floats]:
        """Each method's gaps over all limits. Gaps, unlike raw results, are comparable between limits."""
        methods = dict.fromkeys(each.method for each in self.summaries if len(each.gaps))
        return {
            key: np.concatenate([each.gaps for each in self.summaries if each.method == key])
            for key in methods
        }

    @property
    def anova(self) -> list[AnovaRow]:
        return one_way(list(self.gaps.values())) if len(self.gaps) > 1 else []


def compare(
    problem: Problem,
    settings: Settings,
    locks: Mapping[str, Choice],
    methods: Sequence[str],
    seeds: int,
    effort: float = 1,
    limits: tuple[str, Sequence[float]] | None = None,
) -> Generator[float, None, Comparison]:
    """Yields the share done. `limits` is a resource and the values of its limit at which to compare."""
    for key in methods:
        method_for(problem, key)
    variants: list[tuple[float | None, Problem]] = [(None, problem)]
    if limits:
        variants = [(value, with_setting(problem, ("limit", limits[0]), value)) for value in limits[1]]
    summaries, done, total = [], 0, len(variants) * len(methods) * seeds
    for limit, variant in variants:
        strongest = settings.changed(solver=AUTO, time_limit=min(settings.time_limit, _REFERENCE_SECONDS))
        reference = yield from reporting(run_replicate(variant, strongest, locks), done / total)
        replicates: dict[str, list[Replicate]] = {key: [] for key in methods}
        for key in methods:
            for _ in range(seeds):
                seeded = settings.changed(solver=key, seed=settings.seed + done)
                replicates[key].append(
                    (yield from reporting(run_replicate(variant, seeded, locks, effort), done / total))
                )
                done += 1
        everything = [reference, *(replicate for each in replicates.values() for replicate in each)]
        best = min((replicate.loss for replicate in everything if replicate.loss is not None), default=0.0)
        for key, runs in replicates.items():
            losses = np.array([replicate.loss for replicate in runs if replicate.loss is not None])
            gaps = ((losses - best) / (abs(best) or 1)).round(10)
            seconds = float(np.mean([replicate.seconds for replicate in runs]))
            summaries.append(MethodSummary(key, limit, seeds, losses, gaps, seconds, reference.proved))
    return Comparison(problem, summaries)
