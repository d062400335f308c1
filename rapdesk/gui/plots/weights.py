"""Keeping lines as thick on a dense screen or in an export as on an ordinary screen.

A plot's pens are cosmetic, so that zooming leaves them alone, and Qt measures such pens in the device's pixels.
"""

from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPen


class LineWeights:
    def __init__(self) -> None:
        self._scale = 1.0
        self._pens: dict[Any, QPen] = {}

    def watch(self, item: Any) -> None:
        """Take the item's present pen as its weight on an ordinary screen."""
        pen = item.opts.get("pen") if hasattr(item, "opts") else getattr(item, "pen", None)
        pen = pen() if callable(pen) else pen
        if isinstance(pen, QPen) and pen.isCosmetic() and pen.style() != Qt.PenStyle.NoPen:
            self._pens[item] = QPen(pen)
            if self._scale != 1:
                self._weigh(item)

    def forget(self, item: Any) -> None:
        """And whatever was laid over it."""
        for each in (item, *item.childItems()):
            self._pens.pop(each, None)

    def set_scale(self, scale: float) -> None:
        """`scale` is the number of device pixels to one of the plot's."""
        if scale != self._scale:
            self._scale = scale
            for item in self._pens:
                self._weigh(item)

    def _weigh(self, item: Any) -> None:
        pen = QPen(self._pens[item])
        pen.setWidthF((pen.widthF() or 1) * self._scale)
        if isinstance(item, pg.BarGraphItem | pg.ErrorBarItem):
            item.setOpts(pen=pen)
        else:
            item.setPen(pen)
