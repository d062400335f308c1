"""The kept designs side by side, with their differences marked."""

from functools import partial

from PySide6.QtWidgets import QAbstractItemView

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation, evaluate
from rapdesk.core.model.design import Kept
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button, message_label
from rapdesk.gui.widgets.grid import Cell, Grid, Index
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.text.figures import DesignFigure, compared_figures
from rapdesk.text.labels import choice_text
from rapdesk.text.measures import words_of
from rapdesk.text.refusals import reason_of
from rapdesk.text.verdicts import standing_text

_FIXED_ROWS = 3


class ShortlistPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SHORTLIST | Aspect.PROBLEM | Aspect.RUNS | Aspect.LOCKS)
        self._hint, self._errors, self.table = (
            Label(role="muted", wrap=True),
            message_label(),
            Grid("Shortlist"),
        )
        self.table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.table.horizontalHeader().setStretchLastSection(False)
        self.table.selectionModel().currentChanged.connect(self._select)
        self.table.clicked.connect(self._select)
        self.keep = button(
            "Keep design",
            lambda: document.keep_selected(),
            "Add the selected design to the shortlist (Ctrl+K)",
        )
        self.baseline = button(
            "Baseline",
            self._toggle_baseline,
            "Mark this design as the existing system, to compare the others with",
        )
        self.remove = button("Remove", self._remove)
        self.setLayout(
            column(
                row(self._hint, self.keep, self.baseline, self.remove, grow=self._hint),
                self._errors,
                self.table,
                margin=3,
                grow=self.table,
            )
        )

    def notice(self, aspects: Aspect) -> None:
        # While a slider's answer is awaited, the selected design is not worth evaluating.
        if Aspect.AWAITED not in aspects:
            self.keep.setEnabled(self.document.selected is not None)

    def refresh(self) -> None:
        problem, shortlist = self.document.problem, self.document.shortlist
        self.keep.setEnabled(self.document.selected is not None)
        for control in (self.baseline, self.remove):
            control.setEnabled(bool(shortlist))
        self._errors.say("")
        if not shortlist:
            self._hint.setText(
                "Nothing is kept yet. Keep two designs or more, to see them side by side here."
            )
            self.table.display([], [])
            return
        reference = next((place for place, kept in enumerate(shortlist) if kept.baseline), 0)
        hint = (
            f"Shaded: differs from “{shortlist[reference].name[:40]}”. Double-click a name or note to edit."
        )
        self._hint.setText(f"{hint} {words_of(problem).omissions}".strip())
        designs = [self._evaluated(kept) for kept in shortlist]
        fitting = [each for each in designs if isinstance(each, Evaluation)]
        figures = compared_figures(fitting) if fitting else [[]]
        labels = ["Name", "Notes", "Standing", *(each.label for each in figures[0]), *problem.subsystem_names]
        columns = []
        for place, design in enumerate(designs):
            if isinstance(design, Evaluation):
                middle = self._figures(design, figures[fitting.index(design)])
            else:
                middle = [
                    Cell("No longer fits the problem", "bad", design),
                    *[Cell("–", "muted")] * len(figures[0]),
                ]
            columns.append(self._cells(place, middle))
        rows = []
        for line, (label, *cells) in enumerate(zip(labels, *columns, strict=True)):
            base = cells[reference].text
            marked = (
                cell._replace(mark="different")
                if line >= _FIXED_ROWS and cell.text != base and not cell.mark
                else cell
                for cell in cells
            )
            rows.append([Cell(label, "muted"), *marked])
        self.table.display(
            ["", *("Baseline" if kept.baseline else str(place + 1) for place, kept in enumerate(shortlist))],
            rows,
            widest=380,
        )

    def _evaluated(self, kept: Kept) -> Evaluation | str:
        """Or why it no longer fits."""
        try:
            return evaluate(self.document.problem, kept.design)
        except RapDeskError as error:
            return str(error)

    def _cells(self, place: int, figures: list[Cell]) -> list[Cell]:
        kept = self.document.shortlist[place]
        choices = {
            choice.name: choice_text(choice, self.document.problem.time_unit)
            for choice in kept.design.subsystems
        }
        editable = [
            Cell(getattr(kept, field), edit=partial(self._edit, place, field)) for field in ("name", "notes")
        ]
        builds = (Cell(choices.get(name, "–")) for name in self.document.problem.subsystem_names)
        return [*editable, *figures, *builds]

    def _figures(self, design: Evaluation, figures: list[DesignFigure]) -> list[Cell]:
        standing = Cell(standing_text(design, self.document.current_run), "" if design.feasible else "bad")
        return [standing, *(Cell(each.text, "bad" if each.is_broken else "", each.exact) for each in figures)]

    @property
    def _current(self) -> int:
        return min(max(self.table.currentIndex().column(), 1), len(self.document.shortlist)) - 1

    def _select(self, index: Index) -> None:
        if 0 < index.column() <= len(self.document.shortlist) and not self.table.is_taking_focus:
            self.document.select_design(self.document.shortlist[index.column() - 1].design)

    def _edit(self, place: int, field: str, text: str) -> None:
        shortlist = list(self.document.shortlist)
        try:
            shortlist[place] = shortlist[place].changed(**{field: text.strip()})
        except RapDeskError as error:
            self._errors.say(reason_of(error))
        else:
            self.document.set_shortlist(f"Edit {field}", shortlist)

    def _toggle_baseline(self) -> None:
        shortlist = [
            kept.changed(baseline=place == self._current and not kept.baseline)
            for place, kept in enumerate(self.document.shortlist)
        ]
        self.document.set_shortlist("Set baseline", shortlist)

    def _remove(self) -> None:
        self.document.set_shortlist(
            "Remove kept design",
            [kept for place, kept in enumerate(self.document.shortlist) if place != self._current],
        )
