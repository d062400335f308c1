"""Running a method: its parameters, the time limit, the history and the verdict."""

import time
from collections.abc import Iterator, Mapping
from contextlib import closing
from functools import cached_property

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Steps, evenly
from rapdesk.core.errors import RapDeskError, quoted, suggestion
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.hypervolume import Hypervolume
from rapdesk.core.solvers.interface import Method, Snapshot, Task
from rapdesk.core.solvers.registry import method_for
from rapdesk.core.solvers.result import Result, Sample, Status
from rapdesk.core.solvers.settings import Settings

_MOST_SAMPLES = 400
# A search with nothing to show yet may overrun its time limit by this much.
_GRACE_SECONDS = 1.0


def parameters_for(method: Method, settings: Settings) -> dict[str, float]:
    known = {parameter.key: parameter for parameter in method.parameters}
    chosen = settings.parameters.get(method.key, {})
    for key, value in chosen.items():
        if key not in known:
            raise RapDeskError(f"{method.title}: unknown setting {quoted(key)}. {suggestion(key, known)}")
        if not known[key].least <= value <= known[key].most:
            raise RapDeskError(
                f"{method.title}: {key} must be from {known[key].least:g} to {known[key].most:g}."
            )
    return {key: parameter.default for key, parameter in known.items()} | chosen


class Run:
    """One solve. Iterate it for progress, stop whenever you like, then take `result()`."""

    def __init__(
        self,
        problem: Problem,
        settings: Settings,
        locks: Mapping[str, Choice] | None = None,
        *,
        worst: bool = False,
        record: bool = False,
    ) -> None:
        special.load()
        self.method = method_for(problem, settings.solver)
        parameters = parameters_for(self.method, settings)
        self.task = Task(
            problem, dict(locks or {}), settings.seed, parameters, settings.memory_mb << 20, worst
        )
        self.snapshot, self.seconds = Snapshot(), 0.0
        self.history: list[Sample] = []
        self._time_limit, self._record = settings.time_limit, record
        self._measured: tuple[Figures | None, float | None] = None, None

    def __iter__(self) -> Iterator[Snapshot]:
        start, next_sample = time.perf_counter(), 0.0
        with closing(self.method.snapshots(self.task)) as snapshots:
            for snapshot in snapshots:
                self.snapshot, self.seconds = snapshot, time.perf_counter() - start
                if self._record and self.seconds >= next_sample:
                    self.history.append(self._sampled(snapshot))
                    # Measuring a large front must not crowd out the search.
                    next_sample = self.seconds * 1.01 + 10 * (time.perf_counter() - start - self.seconds)
                yield snapshot
                if self.seconds > self._time_limit + _GRACE_SECONDS * (snapshot.designs is None):
                    return

    def steps(self) -> Steps[Result]:
        for _ in self:
            yield None
        return self.result()

    def result(self) -> Result:
        # A worker that was told to stop may take one more step meanwhile, so its state is read only once.
        samples = list(self.history)
        start, snapshot, problem = time.perf_counter(), self.snapshot, self.task.problem
        found = snapshot.designs
        status: Status = "infeasible" if snapshot.proved else "none-found"
        if found is not None:
            status = "optimal" if snapshot.proved else "best-found"
            found = found.compacted().ordered()
        seconds = self.seconds + time.perf_counter() - start
        if self._record:
            samples.append(self._sampled(snapshot))
        history = tuple(samples[index] for index in evenly(len(samples), _MOST_SAMPLES))
        bound = None if snapshot.proved else snapshot.bound
        return Result(
            problem,
            status,
            self.method.key,
            seconds,
            found,
            snapshot.evaluations,
            bound,
            self.task.seed,
            history,
            dict(self.task.locks),
            None if snapshot.proved else snapshot.front_gap,
        )

    @cached_property
    def _hypervolume(self) -> Hypervolume:
        return Hypervolume(self.task.problem)

    def _sampled(self, snapshot: Snapshot) -> Sample:
        objectives, (measured, best) = self.task.problem.objectives, self._measured
        if (figures := snapshot.figures) is not None and figures is not measured:
            best = (
                self._hypervolume(figures)
                if len(objectives) > 1
                else float(np.min(figures.loss(objectives[0])))
            )
            self._measured = figures, best
        bound = best if snapshot.proved else snapshot.bound
        return Sample(self.seconds, snapshot.evaluations, best, snapshot.mean, bound, snapshot.gap)
