"""The shaded band between a front and its proved bound."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QPolygonF
from PySide6.QtWidgets import QGraphicsPolygonItem

from rapdesk.core.arrays import Floats, evenly
from rapdesk.core.solvers.gaps import optimistic

_MOST_STEPS = 400


def band_outline(losses: Floats, gap: float) -> Floats:
    """The corners [goal, corner] of the region where a design could still beat a front, seen in two goals.

    A long front is taken in coarser steps, which only widens the band.
    """
    across, up = losses[:, np.lexsort(losses[::-1])]
    on_edge = up < np.append(np.inf, np.minimum.accumulate(up)[:-1])
    across, up = across[on_edge], up[on_edge]
    firsts = np.asarray(evenly(len(across), _MOST_STEPS))
    lasts = np.append(firsts[1:] - 1, len(across) - 1)
    near = _stairs(np.array([across[firsts], up[firsts]]))
    far = _stairs(optimistic(np.array([across[firsts], up[lasts]]), gap))
    start, end = [[far[0, 0]], [near[1, 0]]], [[near[0, -1]], [far[1, -1]]]
    return np.hstack([start, near, end, far[:, ::-1]])


def _stairs(points: Floats) -> Floats:
    across, up = np.repeat(points, 2, axis=1)
    return np.array([across[1:], up[:-1]])


def shaded(x: Sequence[float], y: Sequence[float], colour: QColor) -> QGraphicsPolygonItem:
    item = QGraphicsPolygonItem(QPolygonF(list(map(QPointF, x, y))))
    item.setPen(Qt.PenStyle.NoPen)
    item.setBrush(colour)
    item.setZValue(-1)
    return item
