from rapdesk.core.evaluation.designs import evaluate
from rapdesk.gui.plots.triangles import Triangles
from tests.builders import design, fixed, part, plant, subsystem


def test_each_corner_is_averaged_over_the_load_profile(qtbot):
    halves = subsystem("S", part("A", fixed(0.8)) | {"capacity": 50}, demand=100)
    loads = [{"load": 0.5, "share": 1}, {"load": 1, "share": 1}]
    system = plant(halves, fuzzy_spread=0.1, load_profile=loads)
    triangles = Triangles()
    qtbot.addWidget(triangles)
    triangles.display(evaluate(system, design(("S", "none", {"A": 2}))))
    # One of two for half of the time and both for the rest is, on average, one unit's reliability.
    assert triangles.rows[0][2] == ["70.0%", "80.0%", "90.0%"]
