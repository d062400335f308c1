"""The pictures of an export, always in the light colours."""

import numpy as np
from PySide6.QtCore import QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QPainter

from rapdesk.core.analysis.sweeps import most_reliable, sweep, sweep_values, usual_range
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import RELIABILITY
from rapdesk.core.solvers.settings import Settings
from rapdesk.files.export.chosen import Chosen
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.front import Axes, FrontPlot
from rapdesk.gui.results.sweep import draw_curve
from rapdesk.gui.schematic.layout import lay_out
from rapdesk.gui.schematic.legend import legend_entries, legend_height, paint_legend
from rapdesk.gui.schematic.painting import paint_fitted
from rapdesk.gui.solving.what_if import settings_of
from rapdesk.gui.widgets.pictures import Picture
from rapdesk.gui.widgets.theme import LIGHT
from rapdesk.text.labels import with_unit

_PLOT_SIZE = QSize(760, 380)
_MOST_MARKED, _SWEEP_STEPS, _QUICK_SECONDS = 12, 15, 0.2


def schematic_picture(design: Evaluation, aspect: float = 2.2) -> Picture:
    drawing = lay_out(
        design.problem,
        design.design,
        design.subsystem_unreliability.tolist(),
        aspect,
        room=_PLOT_SIZE.width(),
    )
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


def tradeoff_picture(chosen: Chosen, axes: Axes | None = None) -> tuple[Picture, str]:
    """The front; or for one goal, what more or less of the tightest limit would buy. With a caption."""
    run, lead = chosen.run, chosen.designs.evaluation(chosen.lead)
    limited = [each for each in chosen.problem.resources if each.limit]
    # The sweep is solved on the spot, so it is made only for problems known to be quick.
    if (
        run is not None
        and run.problem.objectives == (RELIABILITY,)
        and limited
        and run.status == "optimal"
        and run.seconds < _QUICK_SECONDS
    ):
        tightest = max(limited, key=lambda each: lead.resources[each.name] / (each.limit or 1))
        setting, values = (
            ("limit", tightest.name),
            sweep_values(*usual_range(tightest.limit or 0, _SWEEP_STEPS), _SWEEP_STEPS),
        )
        *_, points = sweep(
            most_reliable(chosen.problem), setting, values, Settings(time_limit=3 * _QUICK_SECONDS), run.locks
        )
        curve = Plot("Sweep", LIGHT)
        draw_curve(curve, with_unit(*settings_of(chosen.problem)[setting]), points, tightest.limit)
        return _offscreen(curve), f"The best reliability found with a lower or higher {tightest.name} limit."
    plot = FrontPlot(LIGHT)
    plot.axes = axes
    plot.display((chosen.designs if run is None or run.found is None else run.found).figures)
    if 1 < len(chosen.designs) <= _MOST_MARKED:
        plot.mark_kept(chosen.designs.figures, chosen.names)
    elif len(chosen.designs) > _MOST_MARKED:
        plot.mark_kept(chosen.designs.figures[np.array([chosen.lead])], [chosen.names[chosen.lead]])
    plot.mark_selected(lead.single.figures, None, lead.feasible)
    return _offscreen(
        plot
    ), f"Each dot is a design. The {'ring' if lead.feasible else 'cross'} marks the one in this report."


def _offscreen(plot: Plot) -> Picture:
    plot.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
    plot.resize(_PLOT_SIZE)
    plot.show()
    # Axes learn their widths by being painted, and the layout then has to settle around them.
    for _ in range(3):
        plot.grab()
        plot.plotItem.layout.activate()
    return plot.picture()
