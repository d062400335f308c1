from xml.etree import ElementTree

import numpy as np
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from rapdesk.gui.plots.base import Plot
from rapdesk.gui.widgets.theme import LIGHT

RED = "#ff0000"


def test_a_zoomed_plots_curve_stays_inside_its_axes(qtbot, tmp_path):
    plot, path = Plot("Zoomed", LIGHT), tmp_path / "a.svg"
    qtbot.addWidget(plot)
    plot.begin("Across", "Up")
    plot.line([0, 1, 2, 3], [0, 5, -3, 9], RED)
    plot.setRange(xRange=(0.5, 2), yRange=(0, 4))
    plot.show()
    plot.grab()
    plot.picture().save(path)

    (clipped,) = ElementTree.parse(path).iterfind(".//*[@clip-path]")
    assert any(group.get("stroke") == RED for group in clipped)
    assert "Across" not in "".join(clipped.itertext())

    # Qt's own renderer ignores clip paths, so this holds for the viewers that are built on it too.
    image = QImage(plot.viewport().size(), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        QSvgRenderer(str(path)).render(painter)
    y, x = np.nonzero(np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) == 0xFFFF0000)
    axes = plot.plotItem.vb.sceneBoundingRect().adjusted(-1, -1, 1, 1)
    assert len(x) > 100
    assert axes.contains(x.min(), y.min()) and axes.contains(x.max(), y.max())
