"""Which subsystems fail the system, beside what could be done about it."""

from rapdesk.core.analysis.importance import Importance, importance
from rapdesk.gui.canvas.cut_sets import CutSetsPanel
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.charts import draw_ranking
from rapdesk.gui.results.next_unit import NextUnitPanel
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, Label, tip
from rapdesk.gui.widgets.layouts import column, holding, split, tabs
from rapdesk.text.repair import downtime_scale

_MOST_BARS = 10
# Shares that add up to more than this look like a mistake, and are explained.
_OVERLAP = 1.02


class WeakLinksPanel(Panel):
    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SELECTION)
        self.measure = Chooser("What to rank by", lambda _: self.invalidate(), letters=10)
        self.plot, self.note = Plot("Weak links"), Label(role="muted", wrap=True, scale=0.92)
        self.ranking: list[str] = []
        self.next_unit, self.cut_sets = NextUnitPanel(document), CutSetsPanel(document)
        self.side = tabs({"Best next unit": self.next_unit, "What breaks it": self.cut_sets})
        chart = holding(column(self.measure, self.plot, self.note, grow=self.plot))
        self.setLayout(column(split((chart, 310), (self.side, 370)), margin=3))

    def refresh(self) -> None:
        design = self.document.selected
        self.measure.setVisible(design is not None)
        self.side.setVisible(design is not None)
        if design is None:
            self.note.say("")
            self.plot.say("Solve, or enter a design, to see its weak links.")
            return
        problem, found = design.problem, importance(design)
        names, main = problem.subsystem_names, problem.main_measure
        blame = "Downtime" if problem.repairable else "Failures"
        self.measure.offer([(True, f"{blame} due to each"), (False, "Leverage (Birnbaum)")])
        self.measure.setToolTip(
            tip(
                f"{blame} due to each (criticality): what would go if that subsystem never failed.\n"
                f"Leverage: how much the system's {main} rises for each rise in the subsystem's."
            )
        )
        if self.measure.value:
            scale, title = 100.0, "% of system failures"
            if problem.repairable:
                size, unit = downtime_scale(problem)
                scale, title = size * design.unreliability, f"Downtime ({unit})"
            parts = "Independent", "Common cause", scale * found.common_cause
            shocks = parts if found.common_cause.any() else None
            order = draw_ranking(self.plot, title, names, scale * found.criticality, _MOST_BARS, shocks)
            self.note.say(_explanation(found))
        else:
            order = draw_ranking(self.plot, "Birnbaum importance", names, found.birnbaum, _MOST_BARS)
            self.note.say("")
        self.ranking = [names[place] for place in order]


def _explanation(found: Importance) -> str:
    sentences, total = [], found.criticality.sum()
    if total > _OVERLAP:
        sentences.append(
            f"The bars add up to {total:.0%}: a failure that needs several subsystems down counts for each."
        )
    if found.common_cause.any():
        sentences.append("More of the same units cannot remove common cause; another type can.")
    return " ".join(sentences)
