"""Everything that can be done to the drawing, for its keys, its menu and its toolbar."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu

from rapdesk.gui.canvas.sketch_editor import SketchEditor


class Command(NamedTuple):
    """`keys` are separated by spaces. Commands of one `section` stand together in the menu."""

    section: int
    text: str
    keys: str
    is_possible: Callable[[], object]
    run: Callable[[], object]

    @property
    def shortcut(self) -> str:
        return QKeySequence(self.keys.split()[0]).toString(QKeySequence.SequenceFormat.NativeText)

    def answers(self, event: QKeyEvent) -> bool:
        # A sign such as + is typed with or without Shift, depending on the keyboard.
        return any(
            QKeySequence(event.keyCombination()) == QKeySequence(keys)
            or (keys == event.text() and not keys.isalpha())
            for keys in self.keys.split()
        )


def commands_of(editor: SketchEditor, rename: Callable[[], object]) -> dict[str, Command]:
    def always() -> bool:
        return True

    def chosen() -> object:
        return editor.parts

    def copied() -> object:
        return editor.clipboard

    def in_k_of_n() -> object:
        return editor.k_of_n

    def is_by_hand() -> bool:
        return any(home.positions for home in editor.sketch.homes.values())

    commands = {
        "series": Command(
            0, "Add a subsystem in series", "S Ins", always, lambda: editor.add(editor.in_series())
        ),
        "parallel": Command(
            0, "Add a subsystem in parallel", "P", chosen, lambda: editor.add(editor.in_parallel())
        ),
        "loose": Command(0, "Add a subsystem with no links", "N", always, lambda: editor.add(None)),
        "mirror": Command(0, "Mirror: use the same hardware in another place", "M", chosen, editor.mirror),
        "link": Command(
            1,
            "Link to another block",
            "L",
            lambda: len(editor.blocks) == 1,
            lambda: editor.begin_link(editor.blocks[0]),
        ),
        "tie": Command(1, "Cross-tie to another pipe", "X", lambda: editor.tap is not None, editor.begin_tie),
        "two-way": Command(1, "Make the link two-way or one-way", "T", lambda: editor.wire, editor.turn),
        "reverse": Command(
            1,
            "Reverse the link",
            "R",
            lambda: editor.wire and not editor.wire.two_way,
            lambda: editor.turn(reverse=True),
        ),
        "group": Command(2, "Group as k out of n", "G", lambda: len(editor.parts) > 1, editor.group),
        "more": Command(2, "One more branch must work", "+ =", in_k_of_n, lambda: editor.require(1)),
        "fewer": Command(2, "One branch fewer must work", "-", in_k_of_n, lambda: editor.require(-1)),
        "ungroup": Command(2, "Ungroup", "U", in_k_of_n, editor.ungroup),
        "cut": Command(3, "Cut", "Ctrl+X", chosen, lambda: editor.copy(cut=True)),
        "copy": Command(3, "Copy", "Ctrl+C", chosen, editor.copy),
        "paste": Command(3, "Paste in series", "Ctrl+V", copied, lambda: editor.paste(editor.in_series())),
        "paste-beside": Command(
            3,
            "Paste in parallel",
            "Shift+P",
            lambda: copied() and chosen(),
            lambda: editor.paste(editor.in_parallel()),
        ),
        "paste-mirror": Command(
            3,
            "Paste as a mirror",
            "Ctrl+Shift+V",
            copied,
            lambda: editor.paste(editor.in_series(), mirror=True),
        ),
        "rename": Command(4, "Rename", "F2", lambda: editor.name, rename),
        "delete": Command(4, "Delete", "Del Backspace", lambda: editor.chosen or editor.wire, editor.delete),
        "all": Command(4, "Select all", "Ctrl+A", always, lambda: editor.select(editor.sketch.blocks)),
        "tidy": Command(4, "Tidy: arrange the blocks automatically", "Ctrl+T", is_by_hand, editor.tidy),
    }
    return {name: each._replace(run=partial(editor.attempt, each.run)) for name, each in commands.items()}


def fill_menu(menu: QMenu, commands: dict[str, Command], possible_only: bool) -> None:
    menu.clear()
    section = 0
    for command in commands.values():
        if (possible := bool(command.is_possible())) or not possible_only:
            if command.section != section:
                menu.addSeparator()
            section = command.section
            action = menu.addAction(f"{command.text}\t{command.shortcut}")
            action.setEnabled(possible)
            action.triggered.connect(lambda _=False, run=command.run: run())
