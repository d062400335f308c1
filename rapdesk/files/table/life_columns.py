"""Checks the columns that bear on a life against their cells and against one another."""

import re
from dataclasses import replace
from statistics import median

from rapdesk.core.lives import LIVES
from rapdesk.files.table import roles, vocabulary
from rapdesk.files.table.cells import Fault, is_blank, rough_number, unit_beside
from rapdesk.files.table.header_units import is_rate, is_unit, stated_span
from rapdesk.files.table.headers import core_of, label_of, name_kind, resource_named, unit_for, words_of
from rapdesk.files.table.lives import scaled_model
from rapdesk.files.table.naming import declares_subsystems
from rapdesk.files.table.roles import MTBF, MTTR, NOTES, RATE, RELIABILITY, SHAPE, UNKNOWN, Column
from rapdesk.files.table.sheet import Sheet
from rapdesk.text.units import amount_unit

# Common-cause shares are a few per cent, and Weibull shapes seldom below a half.
_LARGEST_COMMON_CAUSE = 0.3
# A rate in each of these units times its MTBF in hours.
_RATE_PRODUCTS = {8760: "per year", 1e6: "per million hours", 1e9: "FIT"}
_UNMODELLED = "may bear on the lives, but the model has no place for it, so it changes nothing"


def settle_life_columns(sheet: Sheet, columns: list[Column]) -> list[Column]:
    """The columns with every role that the header alone left in doubt confirmed, changed or given up."""
    table = _Columns(sheet, columns)
    for step in (
        table.drop_those_without_figures,
        table.check_units,
        table.check_symbols,
        table.find_unnamed_lives,
        table.check_shapes,
        table.check_counts,
        table.choose_among_rivals,
        table.check_rate_against_mtbf,
        table.check_companions,
    ):
        step()
    return table.columns


class _Columns:
    def __init__(self, sheet: Sheet, columns: list[Column]) -> None:
        self.sheet, self.columns, self.is_declared = sheet, list(columns), declares_subsystems(sheet)

    def having(self, *wanted: str) -> list[int]:
        return [place for place, column in enumerate(self.columns) if column.role in wanted]

    def numbers(self, place: int) -> list[float]:
        return [number for number in map(rough_number, self.sheet.sample(place)) if number is not None]

    def core(self, place: int) -> str:
        return core_of(self.sheet.header[place])

    def make(self, place: int, role: str, doubt: str = "", name: str = "") -> None:
        unit = unit_for(role, self.sheet.header[place])
        self.columns[place] = Column(role, name, unit, doubt=doubt)

    def other_lives(self, place: int) -> list[int]:
        return [
            other
            for other in self.having(*roles.LIFE_SOURCES)
            if other != place and self.overlap(place, other)
        ]

    def overlap(self, first: int, second: int) -> bool:
        """Whether most rows that fill the one column fill the other too."""
        filled = [row.cells for row in self.sheet.rows[:400] if not is_blank(row.cells[first])]
        return 2 * sum(not is_blank(cells[second]) for cells in filled) > len(filled)

    def drop_those_without_figures(self) -> None:
        for place, column in enumerate(self.columns):
            cells = self.sheet.sample(place)
            if column.role in (*roles.TEXTS, UNKNOWN, roles.RESOURCE) or self.numbers(place):
                continue
            if label_of(self.sheet.header[place]) == "life":
                self.make(place, roles.MODEL)
            elif not any(
                isinstance(cell, Fault) or re.match(r"#|\d+:\d\d|\d+ ?(oo|o|/)", str(cell)) for cell in cells
            ):
                self.make(place, NOTES if cells else roles.IGNORE)

    def check_units(self) -> None:
        """A column headed "Unit" may hold units, names or quantities."""
        for place in self.having(roles.UNIT, UNKNOWN, NOTES):
            texts = {str(cell) for cell in self.sheet.sample(place) if not is_blank(cell)}
            if self.columns[place].role == roles.UNIT:
                if 2 * sum(is_unit(text) or amount_unit(text).base in ("kg", "w") for text in texts) < max(
                    len(texts), 1
                ):
                    self.make(
                        place,
                        roles.QUANTITY if self.core(place) == "units" and self.numbers(place) else UNKNOWN,
                    )
            elif texts and all(is_unit(text) and is_rate(text) for text in texts):
                self.make(place, roles.UNIT)
        for place in self.having(UNKNOWN):
            if label_of(self.sheet.header[place]) == "life" and not self.numbers(place):
                self.make(place, roles.MODEL)

    def check_symbols(self) -> None:
        """R may be a resistance or a repair time, Q a reactive power, and μ a repair rate."""
        for place in self.having(RELIABILITY, roles.UNRELIABILITY):
            header, numbers = self.sheet.header[place], self.numbers(place)
            role, unit = self.columns[place].role, self.columns[place].unit
            in_percent = "%" in unit or any(unit_beside(cell) == "%" for cell in self.sheet.sample(place))
            if not numbers:
                continue
            if len(self.core(place)) > 2:
                if role == RELIABILITY and not in_percent and 50 < min(numbers) <= max(numbers) <= 100:
                    self.columns[place] = Column(
                        role, "", f"% {unit}".strip(), doubt="was read as percentages"
                    )
                continue
            is_lone = not self.other_lives(place)
            is_likely = (median(numbers) >= 0.5) == (role == RELIABILITY) or (self.is_declared and is_lone)
            is_ohms = re.search(r"\b([km]?ohms?|[km]?ω|pu|p u|mvar)\b", words_of(header))
            if (
                self.having(RATE)
                and role == RELIABILITY
                and stated_span(header)
                and not re.search(r"\d", header)
            ):
                self.make(place, MTTR)
            elif is_ohms or not is_lone or not (in_percent or (max(numbers) <= 1 and is_likely)):
                self.make(
                    place, NOTES, f"does not hold what a {role} would, so it was not read as one" * is_lone
                )
        for place in self.having(roles.LOG_MEDIAN):
            if not self.having(roles.SIGMA):
                self.make(place, roles.REPAIR_RATE if self.having(RATE) else UNKNOWN)

    def find_unnamed_lives(self) -> None:
        for place in self.having(roles.FAILURES):
            is_count = all(number.is_integer() for number in self.numbers(place))
            if unit_for(RATE, self.sheet.header[place]) or not (is_count or self.having(roles.EXPOSURE)):
                self.make(place, RATE)
        for place in self.having(UNKNOWN):
            header, cells = self.sheet.header[place], self.sheet.sample(place)
            if not self.numbers(place) or self.having(*roles.LIFE_SOURCES):
                continue
            beside = self.sheet.sample(place + 1) if place + 1 in self.having(roles.UNIT) else []
            units = [*map(unit_beside, cells), *map(str, beside)]
            if any(map(is_rate, units)):
                self.make(place, RATE)
            elif vocabulary.PLAIN_LIFE.fullmatch(core_of(header)):
                self.make(place, MTBF, "was taken for the mean life")
        if self.having(RATE) and not self.having(MTTR):
            for place in self.having(UNKNOWN):
                if self.core(place) == "duration" and place - 1 in self.having(RATE):
                    self.make(place, MTTR, "was taken for the time that a repair takes")

    def check_shapes(self) -> None:
        """β may be a tunable unit's exponent, a Weibull shape or a common-cause share."""
        ranges = [roles.LIFE_ROLES[model] for model, life in LIVES.items() if life.tunable]
        if any(self.having(role) for fields in ranges for role in fields.values() if role in roles.CHANCES):
            return
        for place in self.having(roles.ALPHA):
            is_scale = self.having(roles.BETA) and not self.having(*roles.LIFE_SOURCES)
            self.make(
                place, *((roles.SCALE, "was taken for the scale") if is_scale else (NOTES, _UNMODELLED))
            )
        for place in self.having(roles.BETA):
            numbers, header = self.numbers(place), self.sheet.header[place]
            in_percent = "%" in header or any(unit_beside(cell) == "%" for cell in self.sheet.sample(place))
            has_scale = bool(self.having(*roles.TIME_SCALES))
            if "shape" in words_of(header) or self.columns[place].name:
                self.make(place, SHAPE, name=scaled_model())
            elif (
                in_percent
                or self.having(SHAPE)
                or (max(numbers, default=0) <= _LARGEST_COMMON_CAUSE and not has_scale)
            ):
                self.make(place, roles.COMMON_CAUSE, "was taken for the common-cause share, not for a shape")
            else:
                doubt = f"was taken for a {LIVES[scaled_model()].title} shape, not for a common-cause share"
                self.make(place, SHAPE, doubt * (not has_scale), scaled_model())
        has_spread = self.having(roles.SIGMA, SHAPE)
        if not (has_spread and self.having(*roles.TIME_SCALES, roles.LOG_MEDIAN, roles.MODEL)):
            # Alone, a median or a sigma may be any statistic.
            for place in self.having(roles.MEDIAN, roles.SIGMA):
                if self.core(place) in (roles.MEDIAN, roles.SIGMA):
                    self.make(place, NOTES, _UNMODELLED)

    def check_counts(self) -> None:
        """k may be a shape, and min, max and count may be statistics."""
        for place in self.having(roles.REQUIRED, "min", "max", roles.QUANTITY):
            role, core, numbers = self.columns[place].role, self.core(place), self.numbers(place)
            is_whole = all(number.is_integer() for number in numbers)
            if (
                re.fullmatch(r"k ?i?", core)
                and not self.having(SHAPE)
                and (not is_whole or self.is_shape_k(place))
            ):
                self.make(
                    place, SHAPE, "was taken for the life's shape, not for the number of units required"
                )
            elif re.fullmatch(r"k ?i?", core) and self.having(RATE):
                self.make(place, role, "was taken for the number of units required, not for a shape")
            elif (
                core in ("min", "max", "minimum", "maximum")
                and not self.is_declared
                and not (is_whole and max(numbers, default=0) <= 20)
            ):
                self.make(place, UNKNOWN)
            elif role == roles.QUANTITY and (self.having(roles.FAILURES) and core in ("n", "count", "units")):
                self.make(place, NOTES, "was taken for the number of units observed, which changes nothing")

    def is_shape_k(self, place: int) -> bool:
        """A subsystem has one k of k-out-of-n, so a k that differs among its choices is a shape."""
        if self.having(*roles.TIME_SCALES):
            return True
        models = {str(cell).lower() for at in self.having(roles.MODEL) for cell in self.sheet.sample(at)}
        if any(name in models and life.shape_field for name, life in LIVES.items()):
            return True
        seen: dict[str, set[object]] = {}
        name = ""
        for at in self.having(roles.SUBSYSTEM)[:1] if self.having(RATE) else ():
            for row in self.sheet.rows:
                name = str(row.cells[at]) or name
                seen.setdefault(name, set()).update({row.cells[place]} - {""})
        return any(len(values) > 1 for values in seen.values())

    def choose_among_rivals(self) -> None:
        """Of several columns that give the same rows the same figure, keeps the best estimate for one unit."""
        rates = self.having(RATE)
        modes = [
            place for place in rates if vocabulary.FAILURE_MODE.search(words_of(self.sheet.header[place]))
        ]
        if len(modes) > 1 and modes == rates:
            fine = [
                place
                for place in modes
                if re.search(r"[sd][du]\b|detected", words_of(self.sheet.header[place]))
            ]
            for place in fine if len(fine) > 1 else modes:
                self.columns[place] = replace(self.columns[place], role=roles.MODE_RATE)
            for place in self.having(RATE):
                self.make(place, NOTES)
        has_quantity = bool(self.having(roles.QUANTITY))
        self.columns = [replace(column, is_total=column.is_total and has_quantity) for column in self.columns]
        for role in (
            RATE,
            MTBF,
            RELIABILITY,
            roles.UNRELIABILITY,
            MTTR,
            roles.QUANTITY,
            roles.COMMON_CAUSE,
            roles.EXPOSURE,
        ):
            best, *others = sorted(self.having(role), key=self.rank) or [0]
            for place in others:
                # The same figure in two units is read twice, and checked.
                is_twin = (
                    role in (RATE, MTBF)
                    and self.core(place) == self.core(best)
                    and self.columns[place].unit != self.columns[best].unit
                )
                if role not in (RATE, MTBF) or (self.overlap(place, best) and not is_twin):
                    doubt = f"also gives the {role}, but {self.sheet.column_name(best)} was used"
                    self.make(place, NOTES, doubt * (not self.columns[place].is_total))

    def rank(self, place: int) -> tuple[bool, ...]:
        words, column = words_of(self.sheet.header[place]), self.columns[place]
        marks = (vocabulary.FAILURE_MODE, vocabulary.BOUND, vocabulary.BASE)
        is_summed = not self.having(roles.QUANTITY) and vocabulary.TOTAL.search(words)
        return (
            column.is_total,
            *(bool(mark.search(words)) for mark in marks),
            not (is_summed or vocabulary.CENTRAL.search(words)),
            not column.unit,
        )

    def check_rate_against_mtbf(self) -> None:
        """Where a rate and an MTBF stand side by side, each tells the other's unit."""
        for rate, mean in zip(self.having(RATE)[:1], self.having(MTBF), strict=False):
            bare = [
                place
                for place in (rate, mean)
                if not self.columns[place].unit and not any(map(unit_beside, self.sheet.sample(place)))
            ]
            if self.having(roles.UNIT) or not bare or not self.overlap(bare[0], rate + mean - bare[0]):
                continue
            pairs = (
                (rough_number(row.cells[rate]), rough_number(row.cells[mean]))
                for row in self.sheet.rows[:400]
            )
            product = median([first * second for first, second in pairs if first and second] or [1])
            implied = next(
                (unit for size, unit in _RATE_PRODUCTS.items() if abs(product / size - 1) < 0.05), ""
            )
            if len(bare) == 1:
                self.make(bare[0], NOTES)
            elif implied:
                self.columns[rate] = Column(
                    RATE, unit=implied, doubt="has no unit, but the MTBF beside it tells one"
                )
                self.columns[mean] = Column(MTBF, unit="h")

    def check_companions(self) -> None:
        """Some figures mean something only beside another."""
        for place in self.having(roles.FAILURES, roles.AVAILABILITY, roles.UNAVAILABILITY):
            is_usable = self.columns[place].role == roles.FAILURES and self.having(roles.EXPOSURE)
            if self.other_lives(place) and not is_usable:
                self.make(place, NOTES)
        needs = {
            roles.EXPOSURE: (roles.FAILURES, *roles.LASTING),
            roles.CAPACITY: (roles.DEMAND,),
            roles.DEMAND: (roles.CAPACITY,),
            roles.REPAIR_COST: (MTTR, roles.REPAIR_RATE),
            roles.CREWS: (MTTR, roles.REPAIR_RATE),
        }
        for role, companions in needs.items():
            for place in self.having(role) if not self.having(*companions) else ():
                self.make(place, UNKNOWN)
        for place in self.having(roles.EXPOSURE) if not self.having(roles.FAILURES) else ():
            self.make(place, roles.EXPOSURE, "was taken for the time that the reliability is stated for")
        rates = [words_of(self.sheet.header[place]) for place in self.having(RATE)]
        for place in self.having(roles.FACTOR):
            if self.core(place).startswith("duty") or any(map(vocabulary.BASE.search, rates)):
                self.make(place, roles.FACTOR, "multiplies the failure rate")
            else:
                self.make(place, NOTES, "was not applied, since the rates may include it already")
        is_per_length = any(
            re.search(r"\b(km|miles?)\b", words)
            and "per" in self.columns[place].unit
            and not re.search("km|mile", self.columns[place].unit)
            for place, words in zip(self.having(RATE), rates, strict=True)
        )
        for place in self.having(UNKNOWN):
            header = self.sheet.header[place]
            if is_per_length and resource_named(header)[0].startswith("length"):
                self.make(place, roles.FACTOR, "multiplies the failure rate, which is per length")
            elif (
                self.numbers(place)
                and not name_kind(header)
                and vocabulary.UNMODELLED.search(words_of(header))
                and not re.search(r"\bcosts?\b", words_of(header))
            ):
                self.make(place, NOTES, _UNMODELLED)
