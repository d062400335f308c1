"""Indented and numbered lists, where an assembly's row may be a roll-up: the sum of the rows that belong to it."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from rapdesk.core.errors import quoted
from rapdesk.core.limits import MAX_SUBSYSTEMS
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.cells import Cell, Row, rough_number
from rapdesk.files.table.choices import ASSEMBLIES, EVERY_ROW, PARTS
from rapdesk.files.table.questions import ROLL_UPS, Answer, Option, Question
from rapdesk.files.table.roles import Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.headers import is_label, label_of
from rapdesk.text.labels import listed

_LEVEL = re.compile(
    r"((bom|indent\w*|hierarchy|assembly|tree|wbs|outline|structure|item) )?"
    r"(level|lvl|lv|lev|depth|indent\w*|tier|ebene|stufe|niveau|nivel|livello|уровень|层级)( no| number)?"
)
_PARENT = re.compile(r"parent( \w+)?|next higher( assembly)?|nha|part of|belongs to")
_NUMBERING = re.compile(r"([A-Za-z]{0,3}\d*(?:[.,\-/]\d+)*)\.?(?: |$)")
_LEADER = re.compile(r"[.\-–—·•>*+|_└├│─ ]*")
# Sums are printed rounded.
_TOLERANCE = 0.02
_DEEPEST = 30
_MOST_UNMARKED = 30
_MOST_UNMARKED_LEVELS = 4
_ASSEMBLY = re.compile(r"(?i)\b((sub-?)?(assembly|assy|system|total)|roll-?up)\b|^\d+00$")

# Each row's assembly, both by their places among the sheet's rows.
_Parents = dict[int, int]


@dataclass
class Outline:
    """By row number: the rows that must not count, the assemblies above a row, and how many of those there are."""

    left_out: set[int] = field(default_factory=set)
    assemblies: dict[int, tuple[str, ...]] = field(default_factory=dict)
    multiples: dict[int, float] = field(default_factory=dict)


def addend(cell: Cell, role: str) -> float:
    """A figure in the form that adds up over parts in series."""
    number = rough_number(cell) or 0
    if role in (roles.RELIABILITY, roles.AVAILABILITY):
        chance = number / 100 if number > 1 else number
        return -math.log(chance) if 0 < chance < 1 else 0
    return 1 / number if role == roles.MTBF and number else number


def outline_of(sheet: Sheet, columns: Sequence[Column], wish: str | None, account: Account) -> Outline:
    if sheet.is_exported or len(sheet.rows) > 2 * MAX_SUBSYSTEMS:
        return Outline()
    table = _Table(sheet, columns)
    tree = next(filter(None, table.trees()), None)
    if tree is None:
        return Outline()
    rows, totals = sheet.rows, [place for place in tree.children if table.life_place(place) is not None]
    if totals and wish is None:
        question = _which_rows(table, tree, totals)
        account.ask(question)
        wish = PARTS if tree.is_marked and any(map(tree.factor, totals)) else EVERY_ROW
    if wish == EVERY_ROW and not tree.is_marked:
        return Outline()
    outline = Outline()
    for place, row in enumerate(rows):
        above = tree.above(place)
        is_inside_total = any(table.life_place(each) is not None for each in above)
        if (wish == PARTS and place in tree.children) or (wish == ASSEMBLIES and is_inside_total):
            outline.left_out.add(row.number)
        elif above:
            outline.assemblies[row.number] = tuple(filter(None, map(table.name, reversed(above))))
            outline.multiples[row.number] = math.prod(
                tree.factor(each) or table.quantity(each) for each in above
            )
    return outline


def _which_rows(table: "_Table", tree: "_Tree", totals: list[int]) -> Question:
    def named(places: list[int]) -> str:
        return listed(
            [f"row {table.rows[place].number} {quoted(table.name(place), 30)}" for place in places], 5
        )

    answers = {
        PARTS: ("the parts", "An assembly's own row is left out, and each of its parts may get spares."),
        ASSEMBLIES: (
            "the assemblies",
            "Their parts' rows are left out, and whole assemblies may get spares.",
        ),
        EVERY_ROW: ("every row", "An assembly's figure counts on top of those of its parts."),
    }
    order = [PARTS, ASSEMBLIES, EVERY_ROW]
    unequal = [place for place in totals if tree.factor(place) is None]
    if not tree.is_marked:
        doubt = f"Rows that equal the sum of those next to them may be a level above, yet counted too: {named(totals)}."
        order.reverse()
    elif not unequal:
        doubt = f"Roll-ups, which are the sums of the level below them, were left out: {named(totals)}."
    elif unequal == totals:
        doubt = (
            f"Rows with a level below them counted on top of it, as they are not its sum: {named(totals)}."
        )
        order.reverse()
    else:
        doubt = f"Some rows are the sums of the level below them, but these are not: {named(unequal)}."
    choices = tuple(Answer(*answers[key], option=Option(ROLL_UPS, key)) for key in order)
    return Question("Which rows count?", doubt, choices, is_toss_up=0 < len(unequal) < len(totals))


class _Table:
    def __init__(self, sheet: Sheet, columns: Sequence[Column]) -> None:
        def having(*wanted: str) -> list[int]:
            return [place for place, column in enumerate(columns) if column.role in wanted]

        self.sheet, self.rows, self.columns = sheet, sheet.rows, columns
        self._names = having(roles.GROUP) + having(roles.SUBSYSTEM) + having(roles.COMPONENT)
        self._labels = having(roles.NOTES, roles.IGNORE, *roles.NAMES)
        self._lives, self._quantities = having(*roles.LIFE_SOURCES), having(roles.QUANTITY)
        self._has_modes = bool(having(roles.MODE))

    def name(self, place: int) -> str:
        return next(filter(None, (str(self.rows[place].cells[at]) for at in reversed(self._names))), "")

    def quantity(self, place: int) -> float:
        return math.prod(rough_number(self.rows[place].cells[at]) or 1 for at in self._quantities)

    def life_place(self, place: int) -> int | None:
        return next((at for at in self._lives if rough_number(self.rows[place].cells[at])), None)

    def trees(self) -> Iterator["_Tree | None"]:
        """The outline by each thing that might mark one, the surest first."""
        for at in self._labels:
            label = label_of(self.sheet.header[at])
            if _PARENT.fullmatch(label):
                yield self._tree(self._by_reference(at))
            if _LEVEL.fullmatch(label):
                yield self._tree(_by_depth(self._levels(at)))
                yield self._tree(_by_depth(self._named_levels(at)), must_add_up=True)
        for at in self._labels:
            if at in self._names or at == 0 or is_label(self.sheet.header[at]):
                yield self._tree(self._by_numbering(at), must_add_up=at != 0 and at not in self._names)
        for at in self._names:
            depths = {
                place: self._indent(row, at) for place, row in enumerate(self.rows) if row.cells[at] != ""
            }
            yield self._tree(_by_depth(depths), must_add_up=max(depths.values(), default=0) < 2)
        for at in self._labels if not self._has_modes else ():
            yield self._tree(self._by_prefix(at), must_add_up=True)
        if len(self._names) > 1 and not self._has_modes:
            yield self._tree(self._by_columns(), must_add_up=True)
        if all(column.role not in (roles.MODE, roles.SUBSYSTEM) for column in self.columns):
            yield self._unmarked_tree(range(len(self.rows)))
            yield self._unmarked_tree(range(len(self.rows))[::-1])

    def _unmarked_tree(self, order: range) -> "_Tree | None":
        """Round figures often add up by chance, so sums count only if they explain most of the table."""
        tree = _Tree(self, self._by_sums(order))
        if 3 * len(tree.parents.keys() | tree.children.keys()) < 2 * len(self.rows):
            return None
        tree.is_marked = all(self._stands_out(parent, place) for place, parent in tree.parents.items())
        return tree

    def _by_sums(self, order: range) -> _Parents:
        """A row belongs to the one before it in this `order` whose figure it adds up to with its neighbours."""
        at = self._lives[0] if self._lives else None
        if at is None or self.columns[at].role not in (roles.RATE, roles.MTBF):
            return {}
        figures = [addend(row.cells[at], self.columns[at].role) for row in self.rows]
        parents: _Parents = {}
        # Each round finds the level above the last, among the rows that belong to no assembly yet.
        for _ in range(_MOST_UNMARKED_LEVELS):
            free = [place for place in order if place not in parents]
            for at, place in enumerate(free):
                if place not in parents:
                    following = free[at + 1 : at + _MOST_UNMARKED]
                    parents |= dict.fromkeys(self._adding_up(figures, place, following), place)
            if all(place not in parents for place in free):
                break
        return parents

    def _adding_up(self, figures: list[float], place: int, following: list[int]) -> list[int]:
        """The first few of the `following` rows, if they are unlike and their sum is this row's figure."""
        total, children = 0.0, []
        for child in following:
            if total >= figures[place] * 0.999:
                break
            total += figures[child] * self.quantity(child)
            children.append(child)
        differ = len({figures[child] for child in children} - {0}) > 1
        return children if differ and math.isclose(total, figures[place], rel_tol=0.001) else []

    def _stands_out(self, parent: int, child: int) -> bool:
        """Whether a row is called an assembly, in capitals or numbered in hundreds, and one that follows is not."""
        pairs = [(str(self.rows[parent].cells[at]), str(self.rows[child].cells[at])) for at in self._labels]
        names = self.name(parent), self.name(child)
        is_in_capitals = len(names[0]) > 3 and names[0].replace(" ", "").isalpha() and names[0].isupper()
        return (is_in_capitals and not names[1].isupper()) or any(
            _ASSEMBLY.search(upper) and not _ASSEMBLY.search(lower) for upper, lower in pairs
        )

    def _tree(self, parents: _Parents, must_add_up: bool = False) -> "_Tree | None":
        tree = _Tree(self, parents)
        if must_add_up:
            sums = {
                parent for parent, children in tree.children.items() if children[1:] and tree.factor(parent)
            }
            tree = _Tree(self, {place: parent for place, parent in parents.items() if parent in sums})
        return tree if tree.children else None

    def _by_reference(self, at: int) -> _Parents:
        """A column names each row's parent as some other column names the row."""
        found: list[_Parents] = [{}]
        for key in set(self._labels) - {at}:
            places = {
                str(row.cells[key]): place for place, row in enumerate(self.rows) if row.cells[key] != ""
            }
            named = ((place, places.get(str(row.cells[at]))) for place, row in enumerate(self.rows))
            found.append({place: parent for place, parent in named if parent is not None and parent != place})
        return max(found, key=len)

    def _levels(self, at: int) -> dict[int, int]:
        """Levels are written 2, L2, ..2 or B."""
        levels = {}
        for place, row in enumerate(self.rows):
            if found := re.fullmatch(r"\D{0,8}(\d{1,2})|[A-J]", str(row.cells[at])):
                levels[place] = int(found[1]) if found[1] else ord(found[0])
        return levels

    def _named_levels(self, at: int) -> dict[int, int]:
        """Levels such as System, Assembly and Part are first met from the top down."""
        names = {
            place: str(row.cells[at]).lower() for place, row in enumerate(self.rows) if row.cells[at] != ""
        }
        depths = {name: depth for depth, name in enumerate(dict.fromkeys(names.values()))}
        return {place: depths[name] for place, name in names.items()}

    def _by_numbering(self, at: int) -> _Parents:
        """1.2.3 belongs to 1.2, which may be written 1.2.0."""
        places: dict[str, int] = {}
        parents = {}
        for place, row in enumerate(self.rows):
            if (found := _NUMBERING.match(str(row.cells[at]))) and found[1]:
                number = re.sub(r"([.,]0+)+$", "", found[1])
                if (above := re.sub(r"[.,\-/]\d+$", "", number)) != number and above in places:
                    parents[place] = places[above]
                places[number] = place
        return parents

    def _by_prefix(self, at: int) -> _Parents:
        """A code or a name goes on from its assembly's: 1a from 1, A1A2 from A1, and Rack/Fan from Rack."""
        parents = {}
        above: list[tuple[int, str]] = []
        for place, row in enumerate(self.rows):
            text = str(row.cells[at])
            while above and (text == above[-1][1] or not text.startswith(above[-1][1])):
                above.pop()
            if above:
                parents[place] = above[-1][0]
            if text:
                above.append((place, text))
        return parents

    def _indent(self, row: Row, at: int) -> int:
        leader = _LEADER.match(str(row.cells[at]))
        origin = row.places[at] if row.places else at
        return self.sheet.grid.indents.get((row.number, origin), 0) + (leader.end() if leader else 0)

    def _by_columns(self) -> _Parents:
        """A row that stops at an assembly's column stands above those that go on to name one of its parts."""
        parents: _Parents = {}
        above: list[tuple[int, list[Cell]]] = []
        for place, row in enumerate(self.rows):
            path = [row.cells[at] for at in self._names]
            while path and path[-1] == "":
                path.pop()
            while above and not _continues(above[-1][1], path):
                above.pop()
            if above:
                parents[place] = above[-1][0]
            if path:
                above.append((place, path))
        return parents


def _continues(assembly: list[Cell], path: list[Cell]) -> bool:
    return len(path) > len(assembly) and all(
        own in ("", name) or not name for name, own in zip(assembly, path, strict=False)
    )


def _by_depth(depths: dict[int, int]) -> _Parents:
    """A row belongs to the nearest row above it that is less deep, or below it if the list ends with its top."""
    order = list(depths)
    if order and depths[order[0]] > depths[order[-1]] == min(depths.values()):
        order.reverse()
    parents: _Parents = {}
    for before, place in pairwise(order):
        parent: int | None = before
        while parent is not None and depths[parent] >= depths[place]:
            parent = parents.get(parent)
        if parent is not None:
            parents[place] = parent
    return parents


class _Tree:
    def __init__(self, table: _Table, parents: _Parents) -> None:
        self._table, self.parents = table, parents
        # Whether anything but the sums themselves shows an outline.
        self.is_marked = True
        self._factors: dict[int, float | None] = {}
        self.children: dict[int, list[int]] = {}
        for place, parent in parents.items():
            self.children.setdefault(parent, []).append(place)
        if any(len(self.above(place)) == _DEEPEST for place in self.children):
            # Rows that name each other as parents are no outline.
            self.children = {}

    def above(self, place: int) -> list[int]:
        """The row's assemblies, the nearest first."""
        found: list[int] = []
        while place in self.parents and len(found) < _DEEPEST:
            place = self.parents[place]
            found.append(place)
        return found

    def factor(self, place: int) -> float | None:
        """How many times its parts' rows count, if the row is their sum. None if it is not."""
        if place not in self._factors:
            self._factors[place] = self._find_factor(place)
        return self._factors[place]

    def _find_factor(self, place: int) -> float | None:
        table = self._table
        if (at := table.life_place(place)) is None:
            return None
        own, quantity = self._figure(place, at), table.quantity(place)
        plain = sum(self._figure(child, at) for child in self.children[place])
        if table.columns[at].is_total:
            readings = [(plain, 1), (plain * quantity, quantity)]
        else:
            # Its parts' quantities may be those of one assembly, or of all of them together.
            weighted = self._sum(place, at)
            readings = [(weighted, quantity), (weighted / quantity, 1), (weighted * quantity, quantity)]
        return next(
            (factor for total, factor in readings if math.isclose(own, total, rel_tol=_TOLERANCE)), None
        )

    def _figure(self, place: int, at: int) -> float:
        return addend(self._table.rows[place].cells[at], self._table.columns[at].role) or self._sum(place, at)

    def _sum(self, place: int, at: int) -> float:
        return sum(
            self._figure(child, at) * self._table.quantity(child) for child in self.children.get(place, ())
        )
