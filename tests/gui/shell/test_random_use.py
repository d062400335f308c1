import random

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QComboBox
from shiboken6 import isValid

from rapdesk.gui.state.jobs import finish_jobs
from tests.builders import SAMPLES
from tests.cases import example_path
from tests.gui.user import Key

TYPED = ["0", "1", "2", "3", "0,9", "150", "5 years", "x", "-1", ""]
PAGES = ["Selection", "Goals"] * 3 + [
    "Structure",
    "Choose",
    "Weak",
    "Over",
    "Verify",
    "Short",
    "Trade",
    "Sweep",
]


@pytest.mark.parametrize("seed", range(4))
def test_a_random_sequence_runs_clean_and_undoes_to_the_original(user, seed):
    draw = random.Random(seed)

    def begin(path):
        user.answers = ["Discard"] * user.document.modified
        user.open(path)
        user.document.set_settings(user.document.settings.changed(time_limit=0.3))
        return user.document.content

    original = begin(SAMPLES / "unrepaired-pumps.json")
    user.solve()
    space, stack = user.space, user.document.undo_stack
    parts, bar = space.parts, space.schematic.bar

    def any_of(*controls):
        QApplication.processEvents()
        if usable := [each for each in controls if isValid(each) and each.isVisible() and each.isEnabled()]:
            # At once, before a result that arrives can hide it.
            user.qtbot.keyClick(draw.choice(usable), Key.Key_Space)

    def edit_a_cell():
        sheets = [
            each for each in (parts.subsystems, parts.components, space.goals.resources) if each.isVisible()
        ]
        if sheets and (model := (view := draw.choice(sheets).view).model()).rowCount():
            index = model.index(draw.randrange(model.rowCount()), draw.randrange(model.columnCount()))
            if index.flags() & Qt.ItemFlag.ItemIsEditable:
                user.go_to_cell(view, index.row(), index.column())
                user.press(Key.Key_F2)
                editor = QApplication.focusWidget()
                is_list = isinstance(editor, QComboBox) and not editor.isEditable()
                texts = [editor.itemText(place) for place in range(editor.count())] if is_list else TYPED
                user.qtbot.keyClick(editor, Key.Key_Escape)
                user.edit_cell(view, index.row(), index.column(), draw.choice(texts))

    def move_a_slider():
        entered = user.document.entered
        if sliders := list(user.look_at(space.what_if).sliders.values()):
            user.qtbot.keyClick(draw.choice(sliders), draw.choice([Key.Key_PageDown, Key.Key_PageUp]))
        assert user.document.entered is entered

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
        *[lambda: any_of(*space.editor.findChildren(QCheckBox))] * 3,
        *[
            lambda: any_of(
                space.keep_button,
                bar.lock,
                space.standing.reset,
                space.what_if.keep,
                space.shortlist.remove,
                space.sweep.start,
                space.verify.start,
                space.weak_links.next_unit.add,
            )
        ]
        * 3,
        *[lambda: user.go(draw.choice(PAGES))] * 5,
        lambda: parts.tables.setCurrentIndex(draw.randrange(2)),
        *[user.solve] * 2,
        lambda: space.tradeoffs.side.setCurrentIndex(draw.randrange(3)),
        lambda: (
            space.structure.isVisible()
            and user.choose(space.structure.kind, draw.choice(["Par", "k", "Bridge", "Paths"]))
        ),
        lambda: user.document.set_focus(draw.choice(user.problem.subsystem_names)),
        move_a_slider,
        lambda: user.qtbot.keyClick(space.tradeoffs.front.plot, Key.Key_Right),
        lambda: (user.tool("solve"), user.window.solver.stop()),
        stack.undo,
        stack.undo,
        stack.redo,
    ]
    for step in range(120):
        if step == 50:
            original = begin(example_path(draw.choice(["satellite-power", "strategy-count", "four-stages"])))
        draw.choice(actions)()
        QApplication.processEvents()
    user.go("Describe")
    finish_jobs(user.window)
    while stack.canUndo():
        user.tool("undo")
    assert user.document.content == original
