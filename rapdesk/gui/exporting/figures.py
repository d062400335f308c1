"""The pictures of an export, always in the light colours."""

import numpy as np
from PySide6.QtCore import QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.files.export.tradeoffs import TradeoffChart
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.front import Axes, FrontPlot
from rapdesk.gui.results.sweep import draw_curve
from rapdesk.gui.schematic.layout import lay_out, texts_of
from rapdesk.gui.schematic.legend import legend_entries, legend_height, paint_legend
from rapdesk.gui.schematic.painting import paint_fitted
from rapdesk.gui.widgets.pictures import Picture
from rapdesk.gui.widgets.theme import LIGHT

_WIDTH = 760
_ASPECT = 2.2
_MOST_MARKED = 12


def schematic_picture(design: Evaluation) -> Picture:
    texts = texts_of(design.problem, design.design, design.subsystem_unreliability.tolist())
    drawing = lay_out(design.problem, texts, _ASPECT, room=_WIDTH)
    entries, width = legend_entries(drawing), max(drawing.width, 560)

    def paint(painter: QPainter, area: QRectF) -> None:
        painter.save()
        painter.fillRect(area, QColor(LIGHT.base))
        painter.translate(area.topLeft())
        painter.scale(area.width() / width, area.width() / width)
        paint_fitted(painter, drawing, QRectF(0, 0, width, drawing.height), LIGHT)
        painter.translate(0, drawing.height + 4)
        paint_legend(painter, entries, width, LIGHT)
        painter.restore()

    return Picture(QSizeF(width, drawing.height + legend_height(entries, width) + 8), paint)


def tradeoff_picture(tradeoffs: TradeoffChart, axes: Axes | None = None, height: int = 340) -> Picture:
    chosen, run, lead = tradeoffs.chosen, tradeoffs.chosen.run, tradeoffs.chosen.design
    if tradeoffs.points:
        curve = Plot("Sweep", LIGHT)
        draw_curve(curve, tradeoffs.varied, tradeoffs.points, tradeoffs.now)
        return _offscreen(curve, height)
    plot = FrontPlot(LIGHT)
    plot.axes = axes
    if run is None or run.found is None:
        plot.display(chosen.designs.figures)
    else:
        plot.display(run.found.figures, gap=run.front_gap)
    if 1 < len(chosen.designs) <= _MOST_MARKED:
        plot.mark_kept(chosen.designs.figures, chosen.names)
    elif len(chosen.designs) > _MOST_MARKED:
        plot.mark_kept(chosen.designs.figures[np.array([chosen.lead])], [chosen.names[chosen.lead]])
    plot.mark_selected(lead.single.figures, None, lead.feasible)
    return _offscreen(plot, height)


def _offscreen(plot: Plot, height: int) -> Picture:
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(_WIDTH, height)
    plot.show()
    # Axes learn their widths by being painted, and the layout then has to settle around them.
    for _ in range(3):
        plot.grab()
        plot.plotItem.layout.activate()
    return plot.picture()
