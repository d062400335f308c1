"""A long list of bars that reach both ways from a centre line, each under its own caption."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

from rapdesk.gui.plots.axis import LINEAR, Ruler
from rapdesk.gui.plots.base import Plot, pen
from rapdesk.gui.widgets.layouts import row
from rapdesk.gui.widgets.theme import faded

# What the axis and the margins take of the plot.
_AXIS_PIXELS, _SIDE_PIXELS = 48, 24


@dataclass(frozen=True)
class Span:
    """An end with a tip is marked, and can be picked. The bar to any other end is only drawn."""

    caption: str
    ends: tuple[float, float]
    tips: tuple[str, str]


@dataclass(frozen=True)
class SpanAxis:
    """In plotted units. With `names`, the bars to the two ends differ in colour and get a key."""

    title: str
    centre: float
    limits: tuple[float, float]
    kind: Ruler = LINEAR
    names: tuple[str, str] | None = None


class SpanChart(QWidget):
    """Draws only the rows in view. `picked` gives the row and the end (0 or 1), by a click or an arrow key."""

    picked = Signal(int, int)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.plot, self.scroller = Plot(name), QScrollBar(Qt.Orientation.Vertical)
        self.count = 0
        self.marked: tuple[int, int] | None = None
        self._span: Callable[[int], Span] | None = None
        self._scale = SpanAxis("", 0, (0, 1))
        # On one line, the key stays within the row that is left free for it.
        self.plot.legend_columns = 2
        self.plot.setMinimumWidth(140)
        self.plot.plotItem.vb.setMouseEnabled(False, False)
        self.plot.plotItem.hideButtons()
        self.plot.picked.connect(
            lambda index: self.picked.emit(self.scroller.value() + index // 2, index % 2)
        )
        for widget in (self.plot, self.plot.viewport()):
            widget.installEventFilter(self)
        self.scroller.setAccessibleName(f"Scroll {name}")
        self.scroller.valueChanged.connect(lambda: self._draw())
        layout = row(self.plot, self.scroller)
        layout.setSpacing(0)
        self.setLayout(layout)

    def display(
        self, scale: SpanAxis, count: int, span: Callable[[int], Span], marked: tuple[int, int] | None = None
    ) -> None:
        self._scale, self.count, self._span, self.marked = scale, count, span, marked
        self._draw()

    def say(self, text: str) -> None:
        self.count, self._span, self.marked = 0, None, None
        self.scroller.setValue(0)
        self.scroller.hide()
        self.plot.say(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if self._span is None:
            return False
        if event.type() == QEvent.Type.Resize and watched is not self.plot:
            self._draw()
        elif isinstance(event, QWheelEvent):
            self.scroller.wheelEvent(event)
            return True
        elif isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._step(event.key())
        return False

    def _step(self, key: int) -> bool:
        moves = {
            Qt.Key.Key_Up: (-1, None),
            Qt.Key.Key_Down: (1, None),
            Qt.Key.Key_Left: (0, 0),
            Qt.Key.Key_Right: (0, 1),
        }
        if key not in moves or self._span is None:
            return False
        scroller, (down, end) = self.scroller, moves[Qt.Key(key)]
        if self._scale.names:
            scroller.setValue(scroller.value() + down)
            return True
        place = min(max(self.marked[0] + down, 0), self.count - 1) if self.marked else scroller.value()
        span = self._span(place)
        if end is None or not span.tips[end]:
            end = min(
                (0, 1), key=lambda each: (not span.tips[each], abs(span.ends[each] - self._scale.centre))
            )
        scroller.setValue(min(max(scroller.value(), place + 1 - scroller.pageStep()), place))
        self.picked.emit(place, end)
        return True

    def _draw(self) -> None:
        if self._span is None:
            return
        plot, scale, metrics = self.plot, self._scale, self.fontMetrics()
        room = max(
            1, (plot.viewport().height() - _AXIS_PIXELS) // (metrics.height() + 13) - bool(scale.names)
        )
        self.scroller.setPageStep(room)
        self.scroller.setMaximum(max(0, self.count - room))
        self.scroller.setVisible(self.count > room)
        first = self.scroller.value()
        spans = [self._span(place) for place in range(first, min(first + room, self.count))]
        ends, heights = np.array([span.ends for span in spans]), -np.arange(len(spans), dtype=float)
        plot.begin(scale.title, "", scale.kind)
        plot.plotItem.hideAxis("left")
        plot.plotItem.showGrid(False, False)
        colours = plot.colours
        for end, colour in enumerate(colours.series[:2] if scale.names else [faded(colours.accent, 0.4)] * 2):
            width = ends[:, end] - scale.centre
            bars = pg.BarGraphItem(
                x0=scale.centre, y=heights, height=0.26, width=width, brush=colour, pen=pg.mkPen(None)
            )
            plot.add(bars, scale.names[end] if scale.names else "")
        plot.add(
            pg.ErrorBarItem(
                x=np.full(len(spans), scale.centre), y=heights, height=0.4, pen=pen(colours.text, 1)
            )
        )
        left, right = scale.limits
        for height, span in zip(heights, spans, strict=True):
            text = metrics.elidedText(
                span.caption, Qt.TextElideMode.ElideMiddle, plot.viewport().width() - 2 * _SIDE_PIXELS
            )
            caption = plot.add(pg.TextItem(text, colours.text, anchor=(0, 0.82)), bounded=False)
            caption.setFont(self.font())
            caption.setPos(left, height + 0.2)
        tips = [tip for span in spans for tip in span.tips]
        x, y = np.where(list(map(bool, tips)), ends.ravel(), np.nan), np.repeat(heights, 2)
        plot.offer_points(x, y, tips.__getitem__)
        if not scale.names:
            plot.dots(x[~np.isnan(x)], y[~np.isnan(x)], colours.accent, 9)
        if self.marked and 0 <= (index := 2 * (self.marked[0] - first) + self.marked[1]) < len(x):
            plot.dots([x[index]], [y[index]], colours.series[1], 14, symbol="d")
        plot.plotItem.setXRange(left, right, padding=0.025)
        plot.plotItem.setYRange(0.72 - room - bool(scale.names), 0.72, padding=0)
