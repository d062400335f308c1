"""The designs to export, with what is known of where they came from."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from rapdesk.core.analysis.choosing import knee
from rapdesk.core.analysis.trial import Trial
from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.evaluation.designs import DesignSet, Evaluation, evaluate
from rapdesk.core.model.design import Choice, Kept, fitted_design
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.files.project import Project
from rapdesk.files.review import Review
from rapdesk.text.trial import basis_text


@dataclass(frozen=True)
class Chosen:
    """`lead` is the row of the design that pictures and reports are about. `run` solved this very problem.

    `trial` says how the problem differs from the entered data. It is None where there are no sliders.
    """

    designs: DesignSet
    names: list[str]
    notes: list[str]
    lead: int = 0
    run: Result | None = None
    baseline: Kept | None = None
    review: Review = field(default_factory=Review)
    trial: Trial | None = None

    @property
    def basis(self) -> str:
        return "" if self.trial is None else basis_text(self.trial)

    @property
    def problem(self) -> Problem:
        return self.designs.problem

    @property
    def locks(self) -> Mapping[str, Choice]:
        return self.run.locks if self.run else {}

    @property
    def design(self) -> Evaluation:
        return self.designs.evaluation(self.lead)

    @cached_property
    def baseline_design(self) -> Evaluation | None:
        """None also where an edit has made the baseline impossible."""
        with suppress(RapDeskError):
            return evaluate(self.problem, self.baseline.design) if self.baseline else None
        return None

    def within(self, project: Project, trial: Trial | None = None) -> "Chosen":
        """With the project's baseline and the details for its report."""
        baseline = next((kept for kept in project.shortlist if kept.baseline), None)
        return replace(self, baseline=baseline, review=project.review, trial=trial)

    @classmethod
    def of_kept(
        cls, problem: Problem, shortlist: Sequence[Kept], run: Result | None, lead: Evaluation | None = None
    ) -> "Chosen":
        """Led by `lead` if it is among them, otherwise by the first that is not the baseline."""
        designs = []
        for kept in shortlist:
            with located(
                f"The kept design {quoted(kept.name)} no longer fits; remove it from the shortlist or undo the edit"
            ):
                designs.append(fitted_design(problem, kept.design))
        first = next((row for row, kept in enumerate(shortlist) if not kept.baseline), 0)
        row = designs.index(lead.design) if lead and lead.design in designs else first
        names, notes = [kept.name for kept in shortlist], [kept.notes for kept in shortlist]
        return cls(DesignSet.of(problem, designs).compacted(), names, notes, row, run)

    @classmethod
    def of_run(cls, run: Result, lead: int | None = None, rows: Sequence[int] | None = None) -> "Chosen":
        """All its designs or some `rows`, led by the row `lead` or else by the knee."""
        if run.found is None or (rows is not None and not len(rows)):
            raise RapDeskError("There is no design to export. Loosen the limits or the filter.")
        taken = list(range(len(run)) if rows is None else rows)
        designs = run.found if rows is None else run.found[np.array(taken)]
        place = taken.index(lead) if lead in taken else knee(designs.figures, in_nines=True)
        return cls(designs, [f"Design {row + 1}" for row in taken], [""] * len(taken), place, run)


def chosen_in(project: Project, run: Result) -> Chosen | None:
    """The shortlist; without one, a design edited by hand; otherwise what the run found."""
    selected = None
    if project.selected is not None:
        with suppress(RapDeskError):
            selected = evaluate(project.problem, project.selected)
    if project.shortlist:
        return Chosen.of_kept(project.problem, project.shortlist, run, selected)
    row = None if selected is None or run.found is None else run.found.row_of(selected.design)
    if selected is not None and row is None and project.current_run is not None:
        return Chosen(selected.single, ["Selected design"], [""], run=run)
    return None if run.found is None else Chosen.of_run(run, row)
