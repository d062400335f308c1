"""Which columns name the components, their subsystems and the groups above them."""

from rapdesk.files.table.cells import rough_number, unit_beside
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.roles import COMPONENT, GROUP, MODE, NOTES, SUBSYSTEM, UNKNOWN
from rapdesk.files.table.sheet import SAMPLE
from rapdesk.files.table.words.headers import label_of, name_kind
from rapdesk.files.table.words.vocabulary import (
    CODE,
    FAILING,
    KIND,
    LEVEL,
    MAKER,
    PLACE,
    TAG,
    THING,
    VARIANT,
    WORDING,
)


def settle_names(table: ColumnGuess) -> None:
    named = _Names(table).roles()
    for place in {*named, *table.having(SUBSYSTEM, COMPONENT)}:
        table.make(place, named.get(place, NOTES))
        table.redundant.add(place)


def ask_about_namesakes(table: ColumnGuess) -> None:
    """Rows of one name that differ in a column of words may be one part's failure modes."""
    if table.having(SUBSYSTEM, MODE) or not table.having(COMPONENT):
        return
    names, naming = _Names(table), table.having(GROUP, COMPONENT)
    if names.is_distinct(*naming):
        return
    for place in table.having(UNKNOWN, NOTES):
        is_code = name_kind(table.header[place]) == CODE
        if table.is_worded(place) and not is_code and names.is_distinct(*naming, place):
            texts = table.texts(place)
            if 2 * sum(bool(FAILING.search(text)) for text in texts) > len(texts):
                table.guess(place, MODE, "was taken for failure modes", NOTES)
            else:
                table.guess(
                    place, NOTES, "was taken to tell apart parts of one name, not for failure modes", MODE
                )
            return


class _Names:
    def __init__(self, table: ColumnGuess) -> None:
        self._sheet, self._columns = table.sheet, table.columns
        self._samples = {
            place: sample
            for place, column in enumerate(table.columns)
            if column.role in (SUBSYSTEM, COMPONENT, NOTES, UNKNOWN) and (sample := table.cells(place))
        }
        self._worded = [
            place
            for place, sample in self._samples.items()
            if 2 * sum(rough_number(cell) is None or unit_beside(cell) != "" for cell in sample[:40])
            >= len(sample[:40])
        ]

    def roles(self) -> dict[int, str]:
        subsystem = next(iter(self._headed(SUBSYSTEM)), None)
        part = self._component(subsystem)
        levels = [place for place in self._of(LEVEL) if place not in (subsystem, part)]
        if subsystem is not None:
            levels = [place for place in levels if self._splits(place, subsystem)]
        elif part is not None and (inner := self._inner(part)) is not None:
            levels.append(part)
            part = inner
        elif part is not None:
            subsystem, part = self._parent_and_part(part, levels)
        named = {subsystem: SUBSYSTEM, part: COMPONENT} | dict.fromkeys(levels, GROUP)
        return {place: role for place, role in named.items() if place is not None}

    def _headed(self, role: str) -> list[int]:
        """The columns whose header gives this role, those with the plainest header first."""
        places = [place for place, column in enumerate(self._columns) if column.role == role]
        return sorted(
            places, key=lambda place: label_of(self._sheet.header[place]).endswith(("id", "type", "stage"))
        )

    def _of(self, kind: str) -> list[int]:
        return [place for place in self._worded if name_kind(self._sheet.header[place]) == kind]

    def _component(self, subsystem: int | None) -> int | None:
        headed, kinds = self._headed(COMPONENT), self._of(KIND)
        if subsystem is not None:
            plain = [
                place
                for place in self._samples
                if label_of(self._sheet.header[place]) in ("name", "type", "model", "item")
            ]
            worded = [place for place in plain if place in self._worded]
            ranked = [*headed, *worded, *self._of(THING), *self._of(VARIANT), *plain, *kinds, *self._makers()]
            ranked += [*self._of(WORDING), *self._of(CODE)]
        else:
            codes, wordings = self._of(CODE), self._of(WORDING)
            ranked = [
                *(place for place in headed if place not in kinds and place in self._worded),
                *self._of(THING),
                *(place for place in self._of(LEVEL)[-1:] if self._varies(place) or self._of(LEVEL)[1:]),
                *self._tags(),
                *self._of(VARIANT),
                *(place for place in codes if self.is_distinct(place)),
                *kinds[1:2],
                *(place for place in wordings if place < min(kinds, default=place + 1)),
                *kinds, *headed, *wordings, *codes, *self._worded,
                *(place for place in self._samples if name_kind(self._sheet.header[place])),
            ]  # fmt: skip
        return next((place for place in ranked if place != subsystem), None)

    def _inner(self, part: int) -> int | None:
        """The column of subcomponents, if a component has several."""
        inner = (place for place in self._of(THING) if label_of(self._sheet.header[place]).startswith("sub"))
        return None if self.is_distinct(part) else next((place for place in inner if place != part), None)

    def _varies(self, place: int) -> bool:
        return 2 * len(set(self._samples[place])) > len(self._sheet.rows[:SAMPLE])

    def _makers(self) -> list[int]:
        return [place for place in self._worded if MAKER.fullmatch(label_of(self._sheet.header[place]))]

    def _parent_and_part(self, part: int, levels: list[int]) -> tuple[int | None, int]:
        """Where rows are kinds of one thing, the column that names the thing and the one that names its kinds."""
        header = self._sheet.header
        if name_kind(header[part]) in (VARIANT, KIND) and not self._tags():
            parents = [place for place in (*self._of(PLACE), *self._of(KIND)) if place != part]
        else:
            parents = [place for place in self._of(PLACE) if place < part]
        if parents and not self.is_distinct(parents[0]):
            return parents[0], part
        has_modes = any(column.role == MODE for column in self._columns)
        if (
            not has_modes
            and not self.is_distinct(*levels, part)
            and name_kind(header[part]) != VARIANT
            and not self._tags()
        ):
            for place in (*self._of(VARIANT), *self._makers(), *self._of(KIND)):
                if place != part and self.is_distinct(*levels, part, place):
                    return part, place
        return None, part

    def _tags(self) -> list[int]:
        """The columns that give each row a tag of its own, as a part has that is installed and not just on offer."""
        tags = (place for place in self._of(CODE) if TAG.search(label_of(self._sheet.header[place])))
        return [place for place in tags if self.is_distinct(place)]

    def _paths(self, *places: int) -> list[tuple[str, ...]]:
        """Each row's names in these columns, where an empty cell continues the one above."""
        paths, path = [], ("",) * len(places)
        for row in self._sheet.rows:
            if sum(cell != "" for cell in row.cells[:12]) > 1 and not str(row.cells[0]).startswith("# "):
                path = tuple(
                    str(row.cells[place]) or above for place, above in zip(places, path, strict=True)
                )
                paths.append(path)
        return paths

    def is_distinct(self, *places: int) -> bool:
        paths = self._paths(*places)
        return len(set(paths)) == len(paths)

    def _splits(self, level: int, subsystem: int) -> bool:
        """Whether one subsystem's name stands under several groups, and so means several subsystems."""
        return level < subsystem and len(set(self._paths(level, subsystem))) > len(
            set(self._paths(subsystem))
        )
