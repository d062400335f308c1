import numpy as np
import pyqtgraph as pg
import pytest

from rapdesk.gui.plots.base import Plot, pen
from rapdesk.gui.widgets.theme import LIGHT


@pytest.mark.parametrize("is_error_bar", [False, True])
def test_a_line_keeps_its_weight_in_an_enlarged_picture(qtbot, is_error_bar):
    plot = Plot("Line", LIGHT)
    qtbot.addWidget(plot)
    plot.resize(300, 200)
    plot.begin("", "")
    if is_error_bar:
        plot.add(pg.ErrorBarItem(x=np.zeros(1), y=np.zeros(1), width=1, pen=pen("#ff0000", 4)))
    else:
        plot.line([0, 1], [0, 0], "#ff0000", width=4)
    plot.show()

    def thickness(image):
        """As a share of the picture's height."""
        colours = [image.pixelColor(image.width() // 2, row) for row in range(image.height())]
        return sum(each.red() > 200 and each.green() < 128 for each in colours) / image.height()

    on_screen = thickness(plot.grab().toImage())
    assert thickness(plot.picture().image()) == pytest.approx(on_screen, rel=0.25)
    assert thickness(plot.grab().toImage()) == on_screen > 0
