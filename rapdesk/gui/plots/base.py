"""What all plots share: the theme, labels that stay text, picking, and saving as a picture."""

import html
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, QSize, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QContextMenuEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QMenu, QToolTip

from rapdesk.core.arrays import Floats
from rapdesk.gui.plots.axis import LINEAR, Axis, Ruler
from rapdesk.gui.plots.named_band import BandName
from rapdesk.gui.plots.weights import LineWeights
from rapdesk.gui.widgets import dialogs
from rapdesk.gui.widgets.basics import shortened, tip
from rapdesk.gui.widgets.pictures import PICTURE_KINDS, Picture
from rapdesk.gui.widgets.svg import clipping
from rapdesk.gui.widgets.theme import THEME, Colours, faded

_PICK_PIXELS = 14


def pen(colour: str | QColor, width: float = 2, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
    return pg.mkPen(colour, width=width, style=style)


def _swatch(brush: Any) -> Any:
    return pg.ScatterPlotItem(symbol="s", size=10, pen=pg.mkPen(None), brush=brush)


class Plot(pg.PlotWidget):
    """Follows the theme unless given `colours`. `picked` gives the index of a clicked point of `offer_points`."""

    picked = Signal(int)

    def __init__(self, name: str, colours: Colours | None = None) -> None:
        super().__init__(axisItems={side: Axis(side) for side in ("left", "bottom")}, enableMenu=False)
        self.setAccessibleName(name)
        self.setMinimumSize(180, 100)
        self.setFrameShape(self.Shape.NoFrame)
        self.plotItem.layout.setContentsMargins(4, 8, 12, 2)
        self.plotItem.showGrid(True, True, 0.13)
        self._fixed_colours, self._pressed = colours, QPointF()
        self._points, self._describe = np.empty((2, 0)), lambda index: ""
        self._legend: Any = None
        self._weights = LineWeights()
        # The title, the ruler and the colours of each axis, and the items that shade its bands.
        self._dressed: dict[str, tuple[str, Ruler, Colours]] = {}
        self._bands: dict[str, list[Any]] = {"bottom": [], "left": []}
        # Items that outlast `begin`.
        self._fixtures: list[Any] = []
        self.legend_corner, self.legend_columns = (1, 1), 1
        self._message = pg.TextItem(anchor=(0.5, 0.5))
        self._message.setParentItem(self.plotItem)
        self.plotItem.geometryChanged.connect(self._centre_message)
        self.setBackground(self.colours.base)

    @property
    def colours(self) -> Colours:
        return self._fixed_colours or THEME.colours

    def sizeHint(self) -> QSize:
        return QSize(360, 200)

    def begin(self, across: str, up: str, across_kind: Ruler = LINEAR, up_kind: Ruler = LINEAR) -> None:
        """Start afresh with these axes. One whose ruler has a scale takes that scale's title."""
        lasting = {*self._fixtures, *self._bands["bottom"], *self._bands["left"]}
        for item in [item for item in self.plotItem.items if item not in lasting]:
            self.remove(item)
        self._message.setText("")
        self.offer_points(np.empty(0), np.empty(0), self._describe)
        if self._legend is not None:
            self._legend.clear()
            self._legend.hide()
        for side, name, kind in (("bottom", across, across_kind), ("left", up, up_kind)):
            title = kind.scale.label if kind.scale else name
            # Restyling an axis is slow, and a live plot begins many times a second.
            if self._dressed.get(side) != (title, kind, self.colours):
                self._dressed[side] = title, kind, self.colours
                self._dress(side, title, kind)
            if not (axis := self.plotItem.getAxis(side)).isVisible():
                axis.show()
        self.plotItem.vb.enableAutoRange()

    def say(self, text: str) -> None:
        """Words instead of a plot."""
        self.begin("", "")
        for side in ("bottom", "left"):
            self.plotItem.hideAxis(side)
        self._message.setText(text, self.colours.muted)
        self._centre_message()

    def add(self, item: Any, name: str = "", bounded: bool = True) -> Any:
        self.plotItem.addItem(item, ignoreBounds=not bounded)
        self._weights.watch(item)
        if name:
            if self._legend is None:
                self._legend = pg.LegendItem(verSpacing=-7, labelTextSize="8pt", colCount=self.legend_columns)
                self._legend.setParentItem(self.plotItem.vb)
                if self.legend_columns > 1:
                    self._legend.layout.setContentsMargins(4, 0, 4, 0)
            self._legend.anchor(
                self.legend_corner, self.legend_corner, [6 - 12 * end for end in self.legend_corner]
            )
            self._legend.setBrush(faded(self.colours.base, 0.8))
            self._legend.setLabelTextColor(self.colours.text)
            # The legend's own sample of a bar is taller than its line.
            sample = _swatch(item.opts["brush"]) if isinstance(item, pg.BarGraphItem) else item
            self._legend.addItem(sample, html.escape(shortened(name, 36)))
            self._legend.show()
        return item

    def add_over(self, image: Any, item: Any) -> None:
        """Add an item that is laid out in the pixels of an image."""
        item.setParentItem(image)
        self._weights.watch(item)

    def remove(self, item: Any) -> None:
        self.plotItem.removeItem(item)
        self._weights.forget(item)

    def line(
        self,
        x: Any,
        y: Any,
        colour: str,
        name: str = "",
        width: float = 2,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    ) -> Any:
        return self.add(
            pg.PlotCurveItem(
                np.asarray(x, dtype=float),
                np.asarray(y, dtype=float),
                pen=pen(colour, width, style),
                antialias=True,
                connect="finite",
            ),
            name,
        )

    def dots(
        self, x: Any, y: Any, colour: str | QColor, size: float = 7, name: str = "", symbol: str = "o"
    ) -> Any:
        return self.add(
            pg.ScatterPlotItem(
                x=x, y=y, size=size, pen=pg.mkPen(None), brush=pg.mkBrush(colour), symbol=symbol
            ),
            name,
        )

    def rule(self, value: float, text: str, upright: bool = False) -> Any:
        """A labelled reference line."""
        label = {
            "color": self.colours.text,
            "fill": faded(self.colours.base, 0.75),
            "position": 1 if upright else 0,
            # The label of an upright line is on the side that has more room.
            "anchors": [(0, 0), (1, 0)] if upright else [(0, 1)] * 2,
        }
        line = pg.InfiniteLine(
            value,
            90 if upright else 0,
            pen(self.colours.text, 1, Qt.PenStyle.DashLine),
            label=text,
            labelOpts=label,
        )
        return self.add(line)

    def offer_points(self, x: Floats, y: Floats, describe: Callable[[int], str]) -> None:
        """The points that answer hovering and clicks. NaN leaves one out."""
        self._points, self._describe = np.array([x, y], dtype=float), describe

    def point_near(self, position: QPointF) -> int | None:
        box = self.plotItem.vb
        if not self._points.size or not box.sceneBoundingRect().contains(
            scene := self.mapToScene(position.toPoint())
        ):
            return None
        view = box.mapSceneToView(scene)
        distance = np.hypot(
            *((self._points - [[view.x()], [view.y()]]) / np.array(box.viewPixelSize())[:, None])
        )
        distance[np.isnan(distance)] = np.inf
        return int(distance.argmin()) if distance.min() < _PICK_PIXELS else None

    def picture(self) -> Picture:
        def paint(painter: QPainter, area: QRectF) -> None:
            items = [item for item in self.scene().items() if hasattr(item, "setExportMode")]
            for item in items:
                item.setExportMode(True, {"antialias": True, "painter": painter})
            zoom = abs(painter.worldTransform().m11()) * area.width() / self.viewport().width()
            self._weights.set_scale(zoom * painter.device().devicePixelRatioF())
            self.scene().prepareForPaint()
            painter.fillRect(area, QColor(self.colours.base))
            with clipping(painter, self.plotItem.vb):
                self.scene().render(painter, area, self.mapToScene(self.viewport().rect()).boundingRect())
            for item in items:
                item.setExportMode(False)

        return Picture(QSizeF(self.viewport().size()), paint)

    def paintEvent(self, event: QPaintEvent) -> None:
        self._weights.set_scale(self.devicePixelRatioF())
        super().paintEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed = event.position()
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        is_click = (
            event.button() == Qt.MouseButton.LeftButton
            and (event.position() - self._pressed).manhattanLength() < 5
        )
        if is_click and (index := self.point_near(event.position())) is not None:
            self.picked.emit(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        index = None if event.buttons() else self.point_near(event.position())
        self.viewport().setCursor(
            Qt.CursorShape.ArrowCursor if index is None else Qt.CursorShape.PointingHandCursor
        )
        QToolTip.showText(
            event.globalPosition().toPoint(), "" if index is None else tip(self._describe(index)), self
        )

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.addAction("Show everything", lambda: self.plotItem.vb.enableAutoRange())
        menu.addAction("Copy picture", lambda: self._captioned().copy())
        menu.addAction("Save picture…", self.save_picture)
        menu.aboutToHide.connect(menu.deleteLater)
        menu.popup(event.globalPos())

    def save_picture(self) -> None:
        if path := dialogs.ask_save_path(
            self, "Save picture", PICTURE_KINDS, Path.home() / self.accessibleName()
        ):
            with dialogs.showing_errors(self):
                self._captioned().save(path)

    def _captioned(self) -> Picture:
        """A picture that leaves the window says whether it rests on what-if values."""
        return self.picture().captioned(self.window().property("basis") or "")

    def _dress(self, side: str, title: str, kind: Ruler) -> None:
        self.setBackground(self.colours.base)
        axis = self.plotItem.getAxis(side)
        axis.kind = kind
        axis.enableAutoSIPrefix(False)
        axis.setPen(self.colours.muted)
        self._weights.watch(axis)
        axis.setTextPen(self.colours.muted)
        axis.setLabel(html.escape(shortened(title, 50)), color=self.colours.text)
        for item in self._bands[side]:
            self.remove(item)
        self._bands[side] = list(self._shade_bands(kind, is_upright=side == "bottom"))

    def _shade_bands(self, kind: Ruler, is_upright: bool) -> Iterator[Any]:
        for place, band in enumerate(kind.scale.bands if kind.scale else ()):
            ends = sorted(float(kind.position(end)) for end in (band.least, band.most))
            orientation = "vertical" if is_upright else "horizontal"
            brush = faded(self.colours.series[2], 0.05 + 0.05 * place)
            region = pg.LinearRegionItem(
                ends, orientation, brush, pen(faded(self.colours.muted, 0.4), 1), movable=False
            )
            region.setZValue(-2)
            yield self.add(region, bounded=False)
            yield self.add(BandName(band.name, ends, is_upright, self.colours.muted), bounded=False)

    def _centre_message(self) -> None:
        self._message.setPos(self.plotItem.boundingRect().center())
