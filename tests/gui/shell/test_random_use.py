import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from rapdesk.files.bundled import example_path
from tests.builders import SAMPLES
from tests.gui.user import Key


@pytest.mark.parametrize("seed", range(4))
def test_a_random_sequence_runs_clean_and_undoes_to_the_original(user, seed):
    draw = random.Random(seed)
    user.open(SAMPLES / "unrepaired-pumps.json")
    user.solve()
    space, stack, original = user.space, user.document.undo_stack, user.document.content
    parts, bar = space.parts, space.schematic.bar

    def any_of(*controls):
        QApplication.processEvents()
        if usable := [each for each in controls if each.isVisible() and each.isEnabled()]:
            user.click(draw.choice(usable))

    def edit_a_cell():
        sheets = [
            each for each in (parts.subsystems, parts.components, space.goals.resources) if each.isVisible()
        ]
        if sheets and (model := (view := draw.choice(sheets).view).model()).rowCount():
            index = model.index(draw.randrange(model.rowCount()), draw.randrange(model.columnCount()))
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                is_life = model.headers[index.column()].text == "Life"
                texts = (
                    ["Fixed", "Erlang", "Weibull", "Tunable"]
                    if is_life
                    else ["0", "1", "2", "3", "0,9", "150", "x", "-1", ""]
                )
                user.edit_cell(view, index.row(), index.column(), draw.choice(texts))

    def solve_briefly():
        user.document.set_settings(user.document.settings.changed(time_limit=0.3))
        user.solve()

    def open_another():
        nonlocal original
        user.answers = ["Discard"] * user.document.modified
        user.open(example_path(draw.choice(["satellite-power", "strategy-count", "four-stages"])))
        original = user.document.content

    actions = [
        *[edit_a_cell] * 5,
        *[
            lambda: any_of(
                *parts.subsystems.buttons.values(),
                *parts.components.buttons.values(),
                *space.goals.resources.buttons.values(),
            )
        ]
        * 3,
        *[lambda: any_of(*parts.rules.strategies.values(), parts.rules.mixing, *space.goals.goals.values())]
        * 3,
        *[
            lambda: any_of(
                space.keep_button,
                bar.lock,
                space.shortlist.remove,
                space.sweep.start,
                space.verify.start,
                space.weak_links.next_unit.add,
            )
        ]
        * 3,
        *[lambda: space.results.setCurrentIndex(draw.randrange(space.results.count()))] * 2,
        *[solve_briefly] * 2,
        lambda: space.editor.setCurrentIndex(draw.choice([0, 0, 1, 2])),
        lambda: space.tradeoffs.side.setCurrentIndex(draw.randrange(3)),
        lambda: (
            space.structure.isVisible()
            and user.choose(space.structure.kind, draw.choice(["Par", "k", "Bridge", "Paths"]))
        ),
        lambda: user.document.set_focus(draw.choice(user.problem.subsystem_names)),
        lambda: user.qtbot.keyClick(draw.choice(list(space.what_if.sliders.values())), Key.Key_PageDown),
        lambda: user.qtbot.keyClick(space.tradeoffs.front.plot, Key.Key_Right),
        lambda: (user.tool("solve"), user.window.solver.stop()),
        stack.undo,
        stack.undo,
        stack.redo,
    ]
    for step in range(150):
        open_another() if step == 50 else draw.choice(actions)()
        QApplication.processEvents()
    while stack.canUndo():
        user.tool("undo")
    assert user.document.content == original
