"""A stretch of an axis that has a name, such as the PFDavg of one SIL."""

import pyqtgraph as pg


class BandName(pg.TextItem):
    """Stays in the middle of what is in sight of the band, and is left out where it would not fit.

    It stands at the foot of an upright band, and at the right of a level one.
    """

    def __init__(self, name: str, ends: list[float], is_upright: bool, colour: str) -> None:
        self._ends, self._is_upright = ends, is_upright
        super().__init__(name, colour, anchor=(0.5, 1) if is_upright else (1, 0.5))
        self.setZValue(-1)

    def viewTransformChanged(self, *_: object) -> None:
        super().viewTransformChanged()
        if not isinstance(box := self.getViewBox(), pg.ViewBox):
            return
        across, up = box.viewRange()
        least, most = across if self._is_upright else up
        start, end = max(self._ends[0], least), min(self._ends[1], most)
        share, words = (end - start) / (most - least), self.textItem.boundingRect()
        if self._is_upright:
            self.setPos((start + end) / 2, up[0])
            self.textItem.setVisible(share * box.width() >= words.width())
        else:
            self.setPos(across[1], (start + end) / 2)
            # The text's own margins may overhang.
            self.textItem.setVisible(share * box.height() >= words.height() / 2)
