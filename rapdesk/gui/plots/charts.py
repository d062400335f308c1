"""Ranked bars, box plots and contour maps."""

from collections.abc import Mapping, Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF

from rapdesk.core.analysis.comparison import BoxPlot
from rapdesk.core.arrays import Floats
from rapdesk.gui.plots.base import Plot, pen
from rapdesk.gui.widgets.basics import shortened
from rapdesk.gui.widgets.theme import faded

_CONTOURS = 7


def draw_ranking(
    plot: Plot, title: str, names: Sequence[str], parts: Mapping[str, Floats], most: int
) -> list[int]:
    """Bars that are stacked from named `parts`. Returns their places in `names`, top first."""
    order = np.argsort(-np.sum(list(parts.values()), axis=0), kind="stable")[:most].tolist()
    rows = -np.arange(len(order), dtype=float)
    plot.begin(title + (f", top {most}" if len(names) > most else ""), "")
    left = np.zeros(len(order))
    for (name, lengths), colour in zip(parts.items(), plot.colours.series, strict=False):
        bars = pg.BarGraphItem(
            x0=left, y=rows, height=0.62, width=lengths[order], brush=colour, pen=pg.mkPen(None)
        )
        plot.add(bars, name)
        left = left + lengths[order]
    plot.plotItem.getAxis("left").setTicks(
        [[(row, shortened(names[place], 24)) for row, place in zip(rows, order, strict=True)]]
    )
    plot.plotItem.showGrid(True, False)
    plot.plotItem.setYRange(rows[-1] - 0.6, 0.6, padding=0)
    return order


def draw_boxes(plot: Plot, title: str, groups: Mapping[str, Floats]) -> None:
    plot.begin("", title)
    for place, values in enumerate(groups.values()):
        box, colour = BoxPlot.of(values), plot.colours.series[place]
        plot.add(
            pg.BarGraphItem(
                x=[place],
                y0=[box.first],
                y1=[box.third],
                width=0.45,
                brush=faded(colour, 0.25),
                pen=pen(colour, 1.5),
            )
        )
        plot.line([place - 0.225, place + 0.225], [box.median] * 2, colour, width=3)
        for end, edge in ((box.low, box.first), (box.high, box.third)):
            plot.line([place, place, place - 0.1, place + 0.1], [edge, end, end, end], colour, width=1.5)
        plot.dots(np.full(len(box.outliers), place), box.outliers, colour, 6)
    plot.plotItem.getAxis("bottom").setTicks([list(enumerate(groups))])
    plot.plotItem.showGrid(False, True)
    plot.plotItem.setXRange(-0.6, len(groups) - 0.4, padding=0)


def draw_contours(
    plot: Plot,
    titles: tuple[str, str],
    heights: Floats,
    area: QRectF,
    best: tuple[float, float],
    levels: tuple[float, float],
) -> None:
    """`heights` is indexed [across, up]; the brightest colour is the first of `levels`."""
    plot.begin(*titles)
    scaled = (levels[1] - heights) / (levels[1] - levels[0] or 1)
    image = plot.add(pg.ImageItem(scaled, levels=(0, 1), colorMap=pg.colormap.get("viridis")))
    image.setRect(area)
    for level in (
        np.linspace(scaled.min(), scaled.max(), _CONTOURS + 2)[1:-1] if np.ptp(scaled) > 1e-6 else ()
    ):
        plot.add_over(image, pg.IsocurveItem(scaled, level, pen(faded("#ffffff", 0.7), 1)))
    plot.add(
        pg.ScatterPlotItem(
            x=[best[0]], y=[best[1]], symbol="star", size=17, pen=pen("#000000", 1), brush="#ffffff"
        )
    )
    plot.plotItem.showGrid(False, False)
