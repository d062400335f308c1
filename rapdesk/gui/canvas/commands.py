"""Everything that can be done to the drawing, for its keys, its menu and its toolbar."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QMenu

from rapdesk.gui.canvas.draft import Draft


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


def commands_of(draft: Draft, rename: Callable[[], object]) -> dict[str, Command]:
    def always() -> bool:
        return True

    def chosen() -> object:
        return draft.chosen

    def copied() -> object:
        return draft.clipboard

    def voting() -> object:
        return draft.vote

    def is_by_hand() -> bool:
        return any(home.positions for home in draft.sketch.homes.values())

    return {
        "series": Command(
            0, "Add a subsystem in series", "S Ins", always, lambda: draft.add(draft.in_series())
        ),
        "parallel": Command(
            0, "Add a subsystem in parallel", "P", chosen, lambda: draft.add(draft.in_parallel())
        ),
        "loose": Command(0, "Add a subsystem with no links", "N", always, lambda: draft.add(None)),
        "mirror": Command(0, "Mirror: use the same hardware in another place", "M", chosen, draft.mirror),
        "link": Command(
            1,
            "Link to another block",
            "L",
            lambda: len(draft.blocks) == 1,
            lambda: draft.begin_link(draft.blocks[0]),
        ),
        "two-way": Command(1, "Make the link two-way or one-way", "T", lambda: draft.wire, draft.turn),
        "reverse": Command(
            1,
            "Reverse the link",
            "R",
            lambda: draft.wire and not draft.wire.two_way,
            lambda: draft.turn(reverse=True),
        ),
        "group": Command(2, "Group as k out of n", "G", lambda: len(draft.chosen) > 1, draft.group),
        "more": Command(2, "One more branch must work", "+ =", voting, lambda: draft.require(1)),
        "fewer": Command(2, "One branch fewer must work", "-", voting, lambda: draft.require(-1)),
        "ungroup": Command(2, "Ungroup", "U", voting, draft.ungroup),
        "cut": Command(3, "Cut", "Ctrl+X", chosen, lambda: draft.copy(cut=True)),
        "copy": Command(3, "Copy", "Ctrl+C", chosen, draft.copy),
        "paste": Command(3, "Paste in series", "Ctrl+V", copied, lambda: draft.paste(draft.in_series())),
        "paste-beside": Command(
            3,
            "Paste in parallel",
            "Shift+P",
            lambda: copied() and chosen(),
            lambda: draft.paste(draft.in_parallel()),
        ),
        "paste-mirror": Command(
            3,
            "Paste as a mirror",
            "Ctrl+Shift+V",
            copied,
            lambda: draft.paste(draft.in_series(), mirror=True),
        ),
        "rename": Command(4, "Rename", "F2", lambda: draft.name, rename),
        "delete": Command(4, "Delete", "Del Backspace", lambda: chosen() or draft.wire, draft.delete),
        "all": Command(4, "Select all", "Ctrl+A", always, lambda: draft.select(draft.sketch.blocks)),
        "tidy": Command(4, "Tidy: arrange the blocks automatically", "Ctrl+T", is_by_hand, draft.tidy),
    }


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
