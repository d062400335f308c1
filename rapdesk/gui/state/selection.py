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
        self.evaluation: Evaluation | None = None
        self.row: int | None = None
        self.evaluate(problem)
        self.find_row()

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
            self.evaluation = evaluation
        else:
            self.evaluate(problem)

    def stay_in(self, run: Result) -> None:
        """Before going back to an earlier run: a design picked from a front gives way to one of that run's."""
        found = run.found
        if self.row is not None and found is not None and self.wanted and found.row_of(self.wanted) is None:
            self.want(found.design(min(self.row, len(found) - 1)))

    def evaluate(self, problem: Problem) -> None:
        self.evaluation = None
        if self.wanted is not None:
            with suppress(RapDeskError):
                self.evaluation = evaluate(problem, self.wanted)

    def find_row(self) -> None:
        found = None if self.run is None else self.run.found
        self.row = None if found is None or self.wanted is None else found.row_of(self.wanted)
