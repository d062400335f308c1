"""Tells the rows that are parts from headings, totals and footnotes, and gives each its names."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account, rows_text
from rapdesk.files.table.cells import (
    STEP,
    Cell,
    Row,
    fault_text,
    gives_no_life,
    is_blank,
    is_fault,
    name_key,
    rough_number,
)
from rapdesk.files.table.roles import Column
from rapdesk.files.table.rows.outline import Outline, addend
from rapdesk.files.table.sheet import Sheet
from rapdesk.text.labels import listed

_SUM = (
    r"(grand |sub ?-?)?totals?|sum|overall|average|system (mt[bt]f|reliability|failure rate)"
    "|gesamt|summe|σ|合计|总计|итого"
)
_TOTAL = re.compile(rf"((system|board|plant) )?({_SUM})( (system|cost|fit|failure rate|mtbf))?\W*")
_MAYBE_TOTAL = re.compile(rf"({_SUM})\b.*|.*\b({_SUM})\W*|(whole |entire |complete )?system|all\b.*|")
_DITTO = ("", '"', "〃", "''", "ditto")


class PartRow(NamedTuple):
    """`subsystem` is empty if no column names one. `multiple` is the number of the assemblies that it is in."""

    row: Row
    groups: tuple[str, ...]
    subsystem: str
    name: str
    multiple: float = 1


def part_rows(
    sheet: Sheet,
    columns: Sequence[Column],
    outline: Outline,
    account: Account,
    skips_hidden: bool,
    needs_life: bool,
) -> Steps[list[PartRow]]:
    return _Sorter(sheet, columns, outline, account).run(skips_hidden, needs_life)


def counts_no_failures(column: Column, cell: Cell) -> bool:
    """Elsewhere "none" means that there is no figure."""
    return column.role == roles.FAILURES and str(cell).lower() in (
        "none",
        "nil",
        "zero",
        "no failures",
        "keine",
    )


class _Sorter:
    def __init__(self, sheet: Sheet, columns: Sequence[Column], outline: Outline, account: Account) -> None:
        def having(*wanted: str) -> list[int]:
            return [place for place, column in enumerate(columns) if column.role in wanted]

        self.sheet, self.account, self.is_declared = sheet, account, sheet.declares_subsystems
        self.columns, self.outline = columns, outline
        self.groups, self.subsystem = having(roles.GROUP), having(roles.SUBSYSTEM)
        self.levels, self.part = self.groups + self.subsystem, having(roles.COMPONENT)
        self.lives, self.quantity = having(*roles.LIFE_SOURCES), having(roles.QUANTITY)
        self.summed = having(
            roles.RATE, roles.MODE_RATE, roles.MTBF, roles.RELIABILITY, roles.RESOURCE, roles.QUANTITY
        )
        self.figures = self.lives + self.summed
        self.has_modes = bool(having(roles.MODE))
        self.parts: list[PartRow] = []
        self.path = [""] * len(self.levels)
        self.spellings: dict[str, str] = {}
        self.since_total = 0

    def run(self, skips_hidden: bool, needs_life: bool) -> Steps[list[PartRow]]:
        left_out, totals, lifeless, hidden = list(self.sheet.remarks), [], [], []
        heading: list[Row] = []
        for count, row in enumerate(self.sheet.rows, start=1):
            if count % (5 * STEP) == 0:
                yield None
            cells = row.cells
            has_figures = not all(is_blank(cells[place]) for place in self.figures)
            if self._is_remark(row, has_figures):
                left_out.append(row)
                continue
            if row.number in self.outline.left_out:
                self._follow(row)
                continue
            if self._is_total(row):
                totals.append(row)
                self.since_total = len(self.parts)
                continue
            above = list(self.path)
            self._follow(row)
            left_out += heading * (self.path != above)
            heading = []
            if not has_figures and all(cells[place] == "" for place in self.part):
                heading = [row]
            elif needs_life and self._is_lifeless(row):
                lifeless.append(row)
            else:
                if row.number in self.sheet.grid.hidden_rows:
                    hidden.append(row.number)
                if not (skips_hidden and hidden[-1:] == [row.number]):
                    self._add(row)
        self._report(sorted(left_out + heading, key=lambda row: row.number), totals, lifeless)
        if hidden and skips_hidden:
            self.account.facts.append(f"Left out, as hidden in the workbook: {rows_text(hidden)}.")
        elif hidden:
            self.account.warn(
                f"Read, though hidden in the workbook: {rows_text(hidden)}.",
                f"Leave hidden rows out {self.account.controls.hidden}.",
            )
        if not self.parts and lifeless:
            row, place = lifeless[0], self.lives[0]
            raise RapDeskError(
                f"{self.sheet.cell_name(row, place)}: {quoted(str(row.cells[place]))} gives no life. Fill in a number."
            )
        if not self.parts:
            raise RapDeskError("there is no row with a component under the header. Add one.")
        return self.parts

    def _is_lifeless(self, row: Row) -> bool:
        return all(
            gives_no_life(row.cells[place]) and not counts_no_failures(self.columns[place], row.cells[place])
            for place in self.lives
        )

    def _is_remark(self, row: Row, has_figures: bool) -> bool:
        cells = row.cells
        if isinstance(cells[0], str) and cells[0].startswith(("# ", "//")) and not self.sheet.is_exported:
            return all(rough_number(cells[place]) is None for place in self.lives)
        is_lone = len(cells) - cells.count("") == 1
        is_named = any(cells[place] != "" for place in self.levels + self.part)
        return not is_named and (is_lone or not has_figures)

    def _is_total(self, row: Row) -> bool:
        if self.sheet.is_exported:
            return False
        names = [str(row.cells[place]).lower() for place in self.levels + self.part]
        first = next((str(cell).lower() for cell in row.cells if cell != ""), "")
        if _TOTAL.fullmatch(first) or any(map(_TOTAL.fullmatch, names)):
            # A pump may be made by Total.
            is_choice = (
                bool(self.subsystem and self.part)
                and _TOTAL.fullmatch(names[-1])
                and not _TOTAL.fullmatch(names[-2])
            )
            has_life = not all(is_blank(row.cells[place]) for place in self.lives)
            return not (is_choice and has_life) or self._adds_up(row)
        suspects = [name for name in names[:-1] if name] + names[-1:]
        if not any(map(_MAYBE_TOTAL.fullmatch, suspects)):
            return False
        # "Total for pumps" beside no component needs no adding up.
        is_bare = len(names) > 1 and names[-1] in ("", "-", "all") and re.search(rf"\b({_SUM})\b", names[-2])
        return bool(is_bare) or self._adds_up(row)

    def _adds_up(self, row: Row) -> bool:
        """Whether the row's figures are the sums of those above it, since the last total or since the top."""
        figures = {place: number for place in self.summed if (number := self._addend(row, place))}
        for start in {0, self.since_total}:
            above = [part.row for part in self.parts[start : start + 2000]]
            if len(above) > 1 and figures and all(self._is_sum(above, *each) for each in figures.items()):
                return True
        return False

    def _addend(self, row: Row, place: int) -> float:
        return addend(row.cells[place], self.columns[place].role)

    def _is_sum(self, above: list[Row], place: int, figure: float) -> bool:
        plain = weighted = 0.0
        for row in above:
            number = self._addend(row, place)
            plain += number
            weighted += number * math.prod(rough_number(row.cells[at]) or 1 for at in self.quantity)
            if plain > 1.02 * figure:
                return False
        return any(math.isclose(figure, total, rel_tol=0.01) for total in (plain, weighted))

    def _follow(self, row: Row) -> None:
        """An empty level continues the one above it, unless a higher level has just changed."""
        is_new = False
        for depth, place in enumerate(self.levels):
            name = self._name(row, place)
            if name not in _DITTO:
                is_new, self.path[depth] = is_new or name != self.path[depth], name
            elif is_new and place in self.groups:
                self.path[depth] = ""

    def _name(self, row: Row, place: int) -> str:
        cell = row.cells[place]
        name = str(cell)
        if self.sheet.is_exported:
            return name
        if is_fault(cell):
            raise RapDeskError(f"{self.sheet.cell_name(row, place)}: {fault_text(row, place)}")
        return self.spellings.setdefault(name_key(name), name)

    def _add(self, row: Row) -> None:
        subsystem = self.path[-1] if self.subsystem else ""
        name = self._name(row, self.part[0]) if self.part else subsystem
        for place, given in (
            *zip(self.subsystem, [subsystem], strict=False),
            *zip(self.part, [name], strict=False),
        ):
            if not given and (place in self.subsystem or (self.is_declared and not self.has_modes)):
                raise RapDeskError(f"{self.sheet.cell_name(row, place)}: is empty. Fill in the name.")
        own_levels = [self._name(row, place) for place in self.groups if row.cells[place] != ""]
        if not name and own_levels and not self.has_modes:
            # A row that stops at an assembly's column is that assembly.
            name = own_levels[-1]
        elif name in _DITTO and not self.sheet.is_exported:
            name = self.parts[-1].name if self.parts and self.part else f"Row {row.number}"
            if not self.has_modes:
                self.account.warn_of_row(row.number, "Parts with no name were given one ({rows}).")
        groups = tuple(filter(None, self.path[: len(self.groups)]))
        if not self.levels:
            groups = self.outline.assemblies.get(row.number, ())
        self.parts.append(PartRow(row, groups, subsystem, name, self.outline.multiples.get(row.number, 1)))

    def _report(self, left_out: list[Row], totals: list[Row], lifeless: list[Row]) -> None:
        def shown(rows: list[Row], places: Sequence[int] = ()) -> str:
            texts = (next(filter(str, [*(row.cells[at] for at in places), *row.cells])) for row in rows)
            return listed(
                [f"row {row.number} {quoted(str(text), 40)}" for row, text in zip(rows, texts, strict=True)],
                5,
            )

        if left_out:
            self.account.facts.append(f"Left out, as titles or remarks: {shown(left_out)}.")
        if totals:
            self.account.facts.append(f"Left out, as totals: {shown(totals)}.")
        if lifeless:
            self.account.warnings.append(
                f"Left out, for they give no life: {shown(lifeless, self.part)}. Fill in any that the system needs."
            )
