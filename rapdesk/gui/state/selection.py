"""The run on show and the one selected design."""

from contextlib import suppress

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.model.design import Design, differing
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result


class Selection:
    """`evaluation` is the selected design's, always against the problem as it now stands.

    `wanted` remembers the design while an edit makes it impossible, so that undoing the edit brings it back.
    `row` is its place in `run`, if it has one. `highlighted` names the subsystems in which it differs from
    the design selected before.
    """

    def __init__(self, problem: Problem, run: Result | None, wanted: Design | None) -> None:
        if wanted is None and run is not None and run.found is not None:
            wanted = run.found.design(0)
        self.run, self.wanted = run, wanted
        self.highlighted: set[str] = set()
        self._evaluation: Evaluation | None = None
        self._due: Problem | None = None
        self.row: int | None = None
        self.evaluate(problem)
        self.find_row()

    @property
    def evaluation(self) -> Evaluation | None:
        """Worked out when first asked for, since a run often replaces it before anything shows it."""
        if self._due is not None:
            problem, self._due, self._evaluation = self._due, None, None
            if self.wanted is not None:
                with suppress(RapDeskError):
                    self._evaluation = evaluate(problem, self.wanted)
        return self._evaluation

    def want(self, design: Design | None) -> None:
        self.highlighted = differing(design, self.wanted) if design and self.wanted else set()
        self.wanted = design

    def show(self, problem: Problem, run: Result, row: int, against: Design | None) -> None:
        self.run, self.row, self.highlighted = run, None, set()
        if run.found is None:
            return
        evaluation = run.found.evaluation(row)
        self.wanted, self.row = against, row
        self.want(evaluation.design)
        if run.problem == problem:
            self._evaluation, self._due = evaluation, None
        else:
            self.evaluate(problem)

    def return_to(self, run: Result, keep_design: bool) -> None:
        """A design picked from a front gives way to one of the earlier run's, unless that has it too."""
        row, self.run = self.row, run
        self.find_row()
        if not keep_design and row is not None and self.row is None and self.wanted and run.found is not None:
            self.row = min(row, len(run.found) - 1)
            self.want(run.found.design(self.row))

    def evaluate(self, problem: Problem) -> None:
        self._due = problem

    def find_row(self) -> None:
        found = None if self.run is None else self.run.found
        self.row = None if found is None or self.wanted is None else found.row_of(self.wanted)
