"""Which subsystems fail the system, beside what could be done about it."""

from collections.abc import Container

from rapdesk.core.analysis.importance import Importance, importance
from rapdesk.core.arrays import Floats
from rapdesk.gui.canvas.cut_sets import CutSetsPanel
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.charts import draw_ranking
from rapdesk.gui.results.next_unit import NextUnitPanel
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, tip
from rapdesk.gui.widgets.layouts import column, holding, split, tabs
from rapdesk.text.measures import capitalised
from rapdesk.text.readings import reading_of

_MOST_BARS = 12
# Shares that add up to more than this look like a mistake, and are explained.
_OVERLAP = 1.02
_WAITING, _COMMON_CAUSE = "Waiting for parts", "Common cause"


class WeakLinksPanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION)
        self.measure = Chooser("What to rank by", self._choose, letters=10)
        self._is_chosen = False
        self.plot, self.note = Plot("Weak links"), Label(role="muted", wrap=True, scale=0.92)
        self.ranking: list[str] = []
        self.next_unit, self.cut_sets = NextUnitPanel(document), CutSetsPanel(document)
        self.side = tabs({"Best next step": self.next_unit, "What breaks it": self.cut_sets})
        chart = holding(column(self.measure, self.plot, self.note, grow=self.plot))
        self.setLayout(column(split((chart, 310), (self.side, 370)), margin=3))

    def _choose(self, _: object) -> None:
        self._is_chosen = True
        self.invalidate()

    def refresh(self) -> None:
        design = self.document.selected
        self.measure.setVisible(design is not None)
        self.side.setVisible(design is not None)
        if design is None:
            self.note.say("")
            self.plot.say("Solve, or enter a design, to see its weak links.")
            return
        problem, found = design.problem, importance(design)
        names, reading = problem.subsystem_names, reading_of(problem)
        blame = f"{capitalised(reading.words.blame)} due to each"
        splits = _splits(found)
        views = [(name, f"{blame}: {name}" if len(splits) > 1 else blame) for name in splits]
        self.measure.offer([*views, (None, "Leverage (Birnbaum)")], ... if self._is_chosen else views[0][0])
        self.measure.setToolTip(
            tip(
                f"{blame} (criticality): what would go if that subsystem never failed.\n"
                f"Leverage: how much the system's {reading.words.success} rises for each rise in the subsystem's."
            )
        )
        if self.measure.value:
            scale = reading.share_scale(design.unreliability)
            whole = scale.figure(design.unreliability)
            causes = {name: whole * shares for name, shares in splits[self.measure.value].items()}
            order = draw_ranking(self.plot, scale.label, names, causes, _MOST_BARS)
            self.note.say(_explanation(found, causes))
        else:
            order = draw_ranking(self.plot, "Birnbaum importance", names, {"": found.birnbaum}, _MOST_BARS)
            self.note.say("")
        self.ranking = [names[place] for place in order]


def _splits(found: Importance) -> dict[str, dict[str, Floats]]:
    """The ways to split each subsystem's criticality. They overlap, so one chart cannot show both."""
    whole, splits = found.criticality, {}
    if found.waiting.any():
        splits["waiting for parts"] = {"Repairing": whole - found.waiting, _WAITING: found.waiting}
    if found.common_cause.any():
        splits["common cause"] = {
            "Independent": whole - found.common_cause,
            _COMMON_CAUSE: found.common_cause,
        }
    return splits or {"whole": {"": whole}}


def _explanation(found: Importance, causes: Container[str]) -> str:
    sentences, total = [], found.criticality.sum()
    if total > _OVERLAP:
        sentences.append(
            f"The bars add up to {total:.0%}: a failure that needs several subsystems down counts for each."
        )
    if _WAITING in causes:
        sentences.append("Spare parts on the shelf shorten the wait; they do not shorten the repair.")
    if _COMMON_CAUSE in causes:
        sentences.append("More of the same units cannot remove common cause; another type can.")
    return " ".join(sentences)
