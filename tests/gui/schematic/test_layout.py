from itertools import combinations, pairwise
from random import Random

import pytest
from PySide6.QtCore import QPointF, QRectF

from rapdesk.core.analysis.variations import sample_design
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.problem import Problem
from rapdesk.gui.schematic.layout import lay_out, texts_of
from rapdesk.gui.schematic.legend import legend_entries
from rapdesk.gui.schematic.painting import NO_MARKS
from rapdesk.gui.schematic.view import SchematicView
from tests.core.model.sketching.structures import problem_of, random_structure
from tests.sized_plant import plant_design
from tests.trains import train_plant

pytestmark = pytest.mark.usefixtures("qapp")


def test_sizes_backup_order_common_cause_and_availability_are_labelled():
    design = plant_design()
    drawing = lay_out(
        design.problem, texts_of(design.problem, design.design, design.subsystem_unreliability.tolist())
    )
    power, pumps, fans, _ = drawing.cards
    assert [block.label for block in power.inside.blocks] == ["1. Grid", "2. Diesel", "2. Diesel"]
    assert pumps.face.captions[0] == "3 × 50%, β 5%"
    assert float(pumps.face.captions[1].removesuffix("%")) == pytest.approx(
        100 * design.subsystem_unreliability[1], rel=0.05
    )
    assert [block.label for block in fans.inside.blocks] == ["66.7% Large", "33.3% Small", "33.3% Small"]
    assert ("", "Figures: downtime") in legend_entries(drawing)


def test_the_spares_of_a_large_group_stand_behind_a_switch():
    design = plant_design()
    cells = lay_out(design.problem, texts_of(design.problem, design.design)).cards[-1].inside
    assert [switch[1:] for switch in cells.switches] == [(14, 20)]
    assert [block.role for block in cells.blocks] == ["running"] * 14 + ["cold"] * 6


@pytest.mark.parametrize("editable", [False, True])
def test_in_any_structure_no_link_runs_through_a_subsystem_and_all_is_in_the_picture(editable):
    for seed in range(30):
        problem = problem_of(random_structure(Random(seed)))
        drawing = lay_out(problem, texts_of(problem, sample_design(problem)), aspect=1.5, editable=editable)
        insides = [card.rect.adjusted(1, 1, -1, -1) for card in drawing.cards]
        assert {card.name for card in drawing.cards} == set(problem.subsystem_names), seed
        assert not any(first.intersects(second) for first, second in combinations(insides, 2)), seed
        for start, end in (pair for line in drawing.lines for pair in pairwise(line.points)):
            run = QRectF(QPointF(*start), QPointF(*end)).normalized().adjusted(-0.1, -0.1, 0.1, 0.1)
            assert drawing.rect.contains(run), seed
            assert not any(run.intersects(inside) for inside in insides), seed


def test_long_trains_with_a_tie_are_not_folded_and_start_in_sight(qtbot):
    view = SchematicView()
    qtbot.addWidget(view)
    view.resize(770, 200)
    view.show()
    problem = Problem.from_data(train_plant("cross-tie", 40, "least cost", spares=True))
    view.display(problem, evaluate(problem, sample_design(problem)), NO_MARKS)
    lefts = {card.name: card.rect.left() for card in view.drawing.cards}
    train = [lefts[f"S{number}"] for number in range(1, 19)]
    assert train == sorted(train)
    across = view.horizontalScrollBar()
    assert across.value() == across.minimum() < across.maximum()
    assert view.verticalScrollBar().maximum() == 0
