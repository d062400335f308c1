from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPolygonF

from rapdesk.files.project import load_project
from rapdesk.gui.plots.band import band_outline
from rapdesk.gui.plots.front import FrontPlot
from tests.builders import solved
from tests.cases import example_path


@pytest.mark.parametrize("size", [1, 7, 3000])
def test_the_band_holds_every_point_that_beats_the_front_within_its_gap(size):
    random, gap = np.random.default_rng(size), 0.2
    cost = np.sort(random.uniform(1, 9, size))
    front = np.array([cost, 1 / cost])
    band = QPolygonF([QPointF(*corner) for corner in band_outline(front, gap).T])

    def shaded(factors):
        points = front[:, random.integers(size, size=100)] / factors
        return [band.containsPoint(QPointF(*point), Qt.FillRule.OddEvenFill) for point in points.T]

    assert all(shaded(random.uniform(1.001, 1 + gap, (2, 100))))
    assert not any(shaded(1.02 + gap))
    assert not any(shaded(0.98))


@pytest.mark.parametrize("goals", [("availability", "cost"), ("life_cycle_cost", "cost")])
def test_the_key_to_the_band_stands_in_the_corner_that_the_front_leaves_free(qtbot, goals):
    problem = load_project(example_path("two-trains")).problem.changed(objectives=goals)
    plot = FrontPlot()
    qtbot.addWidget(plot)
    plot.display(solved(problem).found.figures, gap=0.01)
    assert plot.legend_corner == ((1, 1) if "availability" in goals else (1, 0))


def test_the_names_of_neighbouring_kept_designs_do_not_overlap(qtbot):
    found = solved(load_project(example_path("two-trains")).problem).found
    plot = FrontPlot()
    qtbot.addWidget(plot)
    plot.resize(700, 300)
    plot.display(found.figures)
    plot.mark_kept(found[np.arange(6)].figures, [f"Design {letter} (11 units)" for letter in "ABCDEF"])
    plot.grab()
    places = [label.textItem.sceneBoundingRect().adjusted(0, 2, 0, -2) for label in plot._names["kept"]]
    assert not any(first.intersects(second) for first, second in combinations(places, 2))
    assert all(map(plot.plotItem.vb.sceneBoundingRect().contains, places))
