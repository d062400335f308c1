"""The structure as a tree of groups, with a tick table for path sets."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtWidgets import QAbstractItemView, QMenu, QPushButton, QTreeWidget, QTreeWidgetItem

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import restructure
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.restructure import Address
from rapdesk.core.model.structure import KINDS, NETWORK, Group, Node, names_in
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Ledger, Rows
from rapdesk.gui.editor.entry.sheet import Sheet
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Chooser, IconButton, Label, button, message_label, spin_box, tip
from rapdesk.gui.widgets.layouts import STRETCH, column, row
from rapdesk.text.labels import GROUP_NAMES, node_text
from rapdesk.text.refusals import reason_of

_BRIDGE_PLACES = ("upper left", "upper right", "lower left", "lower right", "cross link")
_HINTS = {
    False: "Select several members with Ctrl or Shift, then group them. Or press Draw above the schematic.",
    True: "Each block leads to those after its arrow. To change the links, press Draw above the schematic.",
}
_ADDRESS = Qt.ItemDataRole.UserRole


class StructurePage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM)
        self.tree, self.errors = QTreeWidget(), message_label()
        self.tree.setAccessibleName("Structure")
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.tree.itemSelectionChanged.connect(self._show_group)
        self.items: dict[Address, QTreeWidgetItem] = {}
        self._shown: Node | None = None
        self._times: Counter[str] = Counter()
        self.kind = Chooser(
            "How the members of the selected group are joined",
            self._set_kind,
            letters=10,
        )
        self.k = spin_box("How many members must work", 1, 1, 1, " must work")
        self.k.valueChanged.connect(
            lambda k: self._apply(
                lambda root: restructure.replaced(root, self._group_at, replace(self._group, k=k))
            )
        )
        self.group_button, menu = QPushButton("Group as"), QMenu(self)
        for kind in KINDS:
            menu.addAction(GROUP_NAMES[kind], partial(self._gather, kind))
        self.group_button.setMenu(menu)
        self.ungroup = button(
            "Ungroup",
            lambda: self._apply(
                lambda root: restructure.ungrouped(root, self._selected[0]), self._selected[0][:-1]
            ),
        )
        self.up, self.down = (
            IconButton(name, f"Move {name}", partial(self._move, step))
            for name, step in (("up", -1), ("down", 1))
        )
        rows = Rows(
            "path",
            lambda _: self._group.paths,
            lambda _, paths: self._with_paths(tuple(paths)),
            lambda _: self._path_columns(),
        )
        self.paths = Sheet(
            Ledger(self, document, rows),
            "Paths: any one row is enough",
            {"add": lambda _, line: self._add_path(line)},
        )
        self._hint = Label(role="muted", wrap=True)
        tools = row(self.group_button, self.ungroup, STRETCH, self.up, self.down)
        self.setLayout(
            column(
                row("Joined as", self.kind, self.k, STRETCH),
                self.tree,
                tools,
                self._hint,
                self.errors,
                self.paths,
                margin=6,
            )
        )

    def refresh(self) -> None:
        root = self._root
        if root != self._shown:
            selected, self._shown, self._times = self._selected, root, Counter(names_in(root))
            with QSignalBlocker(self.tree):
                self.tree.clear()
                self.items = {}
                self.tree.addTopLevelItem(self._item(root, (), ""))
                self.tree.expandAll()
                self._select(selected[0] if selected[0] in self.items else ())
        self._show_group()

    @property
    def _root(self) -> Group:
        layout = self.document.entered.layout
        return layout if isinstance(layout, Group) else Group("series", (layout,))

    @property
    def _selected(self) -> list[Address]:
        return sorted(tuple(item.data(0, _ADDRESS)) for item in self.tree.selectedItems()) or [()]

    @property
    def _group_at(self) -> Address:
        """The selected group, or the one that holds the selected subsystem."""
        address = self._selected[0]
        return address if isinstance(restructure.node_at(self._root, address), Group) else address[:-1]

    @property
    def _group(self) -> Group:
        return restructure.group_at(self._root, self._group_at)

    def _select(self, address: Address) -> None:
        self.tree.setCurrentItem(self.items[address], 0, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _item(self, node: Node, address: Address, suffix: str) -> QTreeWidgetItem:
        text = node_text(node) + " (mirrored)" * (isinstance(node, str) and self._times[node] > 1) + suffix
        item = self.items[address] = QTreeWidgetItem([text])
        item.setToolTip(0, tip(text))
        item.setData(0, _ADDRESS, address)
        if isinstance(node, Group):
            font = item.font(0)
            font.setBold(True)
            item.setFont(0, font)
            for place, (member, role) in enumerate(zip(node.members, _roles(node), strict=True)):
                item.addChild(self._item(member, (*address, place), role))
        return item

    def _show_group(self) -> None:
        group, first = self._group, self._selected[0]
        self.errors.say("")
        # Only drawing makes a network.
        self.kind.offer(
            [(kind, name) for kind, name in GROUP_NAMES.items() if kind in (*KINDS, group.kind)], group.kind
        )
        is_linked = bool(first) and restructure.group_at(self._root, first[:-1]).kind == NETWORK
        self._hint.setText(_HINTS[is_linked or group.kind == NETWORK])
        self.k.setVisible(group.kind == "k_of_n")
        with QSignalBlocker(self.k):
            self.k.setMaximum(len(group.members))
            self.k.setValue(group.k)
        self.ungroup.setEnabled(bool(first) and first == self._group_at and not is_linked)
        for control in (self.group_button, self.up, self.down):
            control.setEnabled(bool(first) and not is_linked)
        self.paths.setVisible(group.kind == "paths")
        self.paths.ledger.update(force=True)
        self.paths.display()

    def _path_columns(self) -> list[Column]:
        group = self._group
        places = {member: place for place, member in enumerate(group.members) if group.paths}
        return [
            _path_column(name, places[name])
            for name in self.document.entered.subsystem_names
            if name in places
        ]

    def _add_path(self, after: int) -> Problem:
        paths = self._group.paths
        return self._with_paths((*paths[: after + 1], *paths[after:]))

    def _with_paths(self, paths: tuple[tuple[int, ...], ...]) -> Problem:
        group = self._group
        if not paths or not all(paths):
            raise RapDeskError("There must be a path, and each path needs a subsystem. Tick another first.")
        if unused := set(range(len(group.members))).difference(*paths):
            raise RapDeskError(
                f"{group.members[min(unused)]} would be on no path. Add another path that has it first."
            )
        return self.document.entered.changed(
            structure=restructure.replaced(self._root, self._group_at, replace(group, paths=paths))
        )

    def _apply(self, change: Callable[[Node], Node], then_select: Address | None = None) -> None:
        problem = self.document.entered
        try:
            structure = change(self._root)
            is_default = structure == Group("series", tuple(problem.subsystem_names))
            self.document.edit("Edit structure", problem.changed(structure=None if is_default else structure))
        except RapDeskError as error:
            self._show_group()
            self.errors.say(reason_of(error))
        else:
            if then_select is not None and then_select in self.items:
                self._select(then_select)

    def _set_kind(self, kind: str) -> None:
        self._apply(lambda root: restructure.with_kind(root, self._group_at, kind), self._group_at)

    def _gather(self, kind: str) -> None:
        selected = self._selected
        parent, places = selected[0][:-1], [address[-1] for address in selected if address]
        if len(places) < 2 or any(not address or address[:-1] != parent for address in selected):
            self.errors.say("Select two or more members of the same group first.")
        else:
            self._apply(lambda root: restructure.grouped(root, parent, places, kind), selected[0])

    def _move(self, step: int) -> None:
        address = self._selected[0]
        self._apply(lambda root: restructure.moved(root, address, step), (*address[:-1], address[-1] + step))


def _path_column(name: str, member: int) -> Column:
    return Column(
        name,
        name,
        f"Tick the paths that need {name}",
        lambda path: member in path,
        lambda path, on: (*path, member) if on else tuple(each for each in path if each != member),
    )


def _roles(group: Group) -> list[str]:
    """What each member's line says about its place in the group."""
    if group.kind == "bridge":
        return [f"  ({place})" for place in _BRIDGE_PLACES]
    if group.kind != NETWORK:
        return [""] * len(group.members)
    wiring, size, roles = group.wiring, len(group.members), []
    names = [*map(node_text, group.members), *(f"junction {label}" for label in wiring.junctions)]
    for place, onward in enumerate(wiring.neighbours(size)[1][:size]):
        targets = [names[each] for each in sorted(onward)]
        if place in wiring.exits:
            targets.append("Out")
        roles.append(" (from In)" * (place in wiring.entries) + f"  →  {', '.join(targets) or 'nothing'}")
    return roles
