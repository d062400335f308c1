"""What breaks the system: its minimal cut sets, and its single points of failure."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QHideEvent, QShowEvent

from rapdesk.core.analysis.cut_sets import CutSet, CutSets, cut_sets, single_points
from rapdesk.core.analysis.operation import left_out_of, operation, stopped_by_a_shock, without_spares
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label
from rapdesk.gui.widgets.grid import Cell, Grid
from rapdesk.gui.widgets.layouts import column
from rapdesk.text.drawing import missing_links
from rapdesk.text.labels import blame_text, chance_text, listed
from rapdesk.text.readings import FailureScale, reading_of

_MOST_NAMED = 3


class CutSetsPanel(Panel):
    """`lit` gives the selected cut set and the single points of failure, for the schematic to mark."""

    lit = Signal(object, object)

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION)
        self.verdict, self.table, self.footer = (
            Label(wrap=True),
            Grid("Cut sets"),
            Label(role="muted", wrap=True),
        )
        self.cuts: list[CutSet] = []
        self._single: list[str] = []
        self._chosen: tuple[str, ...] = ()
        self._told: tuple[object, object] = (), []
        self.runner = Runner(self)
        self.runner.finished.connect(self._show)
        self.runner.refused.connect(self._refuse)
        self.table.selectionModel().selectionChanged.connect(self._choose)
        self.setLayout(column(self.verdict, self.table, self.footer, margin=3, grow=self.table))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.SELECTION in aspects:
            self.runner.drop()
        if Aspect.PROJECT in aspects:
            self._chosen = ()

    def refresh(self) -> None:
        design, missing = self.document.selected, missing_links(self.document.problem)
        if design is None or missing:
            self._single = []
            self.verdict.say(" ".join(missing) or "Solve, or enter a design, to see what breaks it.", "muted")
            self._show(CutSets([], 0))
            return
        alone = single_points(design.problem, left_out_of(design))
        bare = without_spares(design)
        shocked = stopped_by_a_shock(design)
        self._single = [name for name in alone if name in bare]
        if not operation(design, ()).works:
            self.verdict.say("It never works, since every route needs a subsystem that is left out.", "bad")
        elif self._single:
            points = "Single points" if len(self._single) > 1 else "Single point"
            self.verdict.say(f"{points} of failure: {_listed(self._single)}.", "bad")
        elif shared := [name for name in alone if name in shocked]:
            self.verdict.say(
                f"No single unit stops it, but one common cause can: {_listed(shared)}.", "warning"
            )
        else:
            self.verdict.say("No single unit's failure stops the system.", "good")
        self.runner.start(cut_sets(design))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._tell()

    def hideEvent(self, event: QHideEvent) -> None:
        self._tell(shown=False)

    def _show(self, found: CutSets) -> None:
        self.cuts, chosen = found.likeliest, self._chosen
        scale = reading_of(self.document.problem).failing_scale([cut.chance for cut in self.cuts[:1]])
        with QSignalBlocker(self.table.selectionModel()):
            self.table.display(_headers(scale), [self._row(cut, scale) for cut in self.cuts], widest=200)
            self.table.clearSelection()
            for row, cut in enumerate(self.cuts):
                if cut.subsystems == chosen:
                    self.table.selectRow(row)
        self._choose()
        listed = f"The {len(self.cuts)} likeliest of {found.total:,}. " * (found.total > len(self.cuts))
        self.footer.say(f"{listed}Click one to light it on the schematic." * bool(self.cuts))

    def _refuse(self, error: RapDeskError) -> None:
        self._show(CutSets([], 0))
        self.footer.say(str(error))

    def _row(self, cut: CutSet, scale: FailureScale) -> list[Cell]:
        names = Cell(" + ".join(cut.subsystems))
        if cut.subsystems[0] in self._single:
            names = Cell(f"{names.text} (single point)", "bad", "One unit's failure here stops the system")
        elif len(cut.subsystems) == 1:
            names = names._replace(help=f"{names.text} has spare units, but no route passes it by")
        return [
            Cell(blame_text(cut.share)),
            Cell(scale.text(cut.chance, 2), help=chance_text(cut.chance, 12)),
            names,
        ]

    def _choose(self) -> None:
        rows = self.table.selectionModel().selectedRows()
        self._chosen = self.cuts[rows[0].row()].subsystems if rows else ()
        self._tell()

    def _tell(self, shown: bool = True) -> None:
        marks = (self._chosen, self._single) if shown and self.isVisible() else ((), [])
        if marks != self._told:
            self._told = marks
            self.lit.emit(*marks)


def _headers(scale: FailureScale) -> list[Cell]:
    meaning = "A minimal cut set: they stop the system, and no fewer of them would"
    return [
        Cell("Share", help="Its part of the summed chances of all the cut sets"),
        Cell(scale.label, help="That all of its subsystems are down at once"),
        Cell("If these fail together", help=meaning),
    ]


def _listed(names: list[str]) -> str:
    return listed([quoted(name) for name in names], _MOST_NAMED)
