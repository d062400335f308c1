"""An entry as a component: its figures in the system's units, reconciled, and made into a life."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.lives import Life
from rapdesk.core.model.completeness import REPAIR_TIME, USES
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.roles import MTBF, MTTR, RATE, RELIABILITY, Column
from rapdesk.files.table.rows.entries import Entry
from rapdesk.files.table.rows.lives import life_of, named_model
from rapdesk.files.table.rows.repair import add_safety_rates, part_safety_rates
from rapdesk.files.table.rows.time_units import TimeUnits
from rapdesk.files.table.rows.uncertainty import (
    error_factor_of_count,
    mean_over_median,
    take_bounds,
    upper_percentile,
)
from rapdesk.files.table.sheet import Sheet
from rapdesk.files.table.words.headers import words_of

# Published rates and mean lives are rounded apart, often to two digits.
_AGREEMENT = 0.05
_STAND_IN = 1


@dataclass(slots=True)
class Part:
    """`values` has the entry's figures by role. `life` is None if the row gives none.

    `duration` is the time that its reliability was stated for, and `installed` the n of a voting such as 2oo3.
    `lists` has the figures that may have several values, and `blank` those that are left to be entered.
    """

    entry: Entry
    values: dict[str, float]
    life: Life | None = None
    duration: float | None = None
    installed: int = 0
    is_unmodelled: bool = False
    lists: dict[str, list[float]] = field(default_factory=dict)
    blank: tuple[str, ...] = ()

    @property
    def number(self) -> int:
        """The part's row in the file."""
        return self.entry.part.row.number

    def multiply_rates(self, factor: float) -> None:
        if self.life:
            self.life = self.life.rescaled(max(factor, 1e-30))
        for role in self.values.keys() & {roles.UNDETECTED, roles.TRIP_RATE}:
            self.values[role] *= factor

    def component(self, name: str) -> dict[str, Any]:
        entry = self.entry
        notes = [
            text if label.lower() == roles.NOTES else f"{label}: {text}"
            for label, text in entry.notes.items()
        ]
        extras = {key: self.values[role] for role, key in roles.EXTRAS.items() if role in self.values}
        return {
            "name": name,
            "life": self.life,
            "uses": entry.uses,
            "growth": entry.growth,
            **extras,
            **{field: _STAND_IN for field in self.blank if not field.startswith(USES)},
            "blank": self.blank,
            "life_unit": entry.words.get(roles.SHOWN_IN, ""),
            "notes": "; ".join(notes),
        }


class PartMaker:
    def __init__(
        self,
        sheet: Sheet,
        columns: Sequence[Column],
        times: TimeUnits,
        is_repaired: bool,
        needs_life: bool,
        account: Account,
    ) -> None:
        self._sheet, self._columns, self._times, self._account = sheet, columns, times, account
        self._is_declared, self._is_repaired = sheet.declares_subsystems, is_repaired
        self._needs_life = needs_life
        self._percentile = upper_percentile(sheet.header, columns)
        rates = [
            words_of(text) for text, each in zip(sheet.header, columns, strict=True) if each.role == RATE
        ]
        self._is_rate_total = any(re.search(r"\b(tot|total|overall|sum)\b", words) for words in rates)
        self._is_rate_median = any("median" in words for words in rates)

    def make(self, entry: Entry) -> Part:
        part, warn = Part(entry, {}), partial(self._account.warn_of_row, entry.part.row.number)
        try:
            implied = self._gather(part)
            self._sort_rates(part)
            # These two are life sources only where nothing is repaired, and have then been added up.
            hidden = {
                role: part.values.pop(role)
                for role in (roles.UNDETECTED, roles.TRIP_RATE)
                if role in part.values
            }
            if hidden and self._needs_life and part.values.keys().isdisjoint(roles.LIFE_SOURCES):
                part.values[RATE] = 0
            self._simplify(part, any(hidden.values()))
            if not part.values.keys().isdisjoint(roles.LIFE_SOURCES):
                named = named_model(entry.words[roles.MODEL]) if roles.MODEL in entry.words else implied
                part.life = life_of(part.values, named, part.duration, warn)
            part.values |= hidden
            if entry.has_broken_repair_time and self._is_repaired and MTTR not in part.values:
                part.blank = (REPAIR_TIME,)
            if (factor := part.values.get(roles.FACTOR, 1)) != 1:
                part.multiply_rates(factor)
        except (RapDeskError, OverflowError, ZeroDivisionError) as error:
            with located(entry.place):
                raise (
                    error
                    if isinstance(error, RapDeskError)
                    else RapDeskError("its figures are out of range. Correct them.")
                ) from None
        return part

    def _gather(self, part: Part) -> str:
        """Fills in the part's values. Returns the life model that the headers of its filled cells name."""
        values, implied = part.values, ""
        for figure in part.entry.figures:
            role, value = figure.role, self._times.value(figure)
            if role in roles.LASTING and figure.unit:
                part.duration = self._times.duration(figure.unit)
            elif role in (roles.REQUIRED, roles.VOTES) and figure.unit:
                part.installed = max(part.installed, int(figure.unit.size))
            implied = implied or self._columns[figure.place].name
            if role in roles.LISTS:
                part.lists.setdefault(role, []).append(value)
            elif role not in values:
                values[role] = value
            elif role in (roles.MODE_RATE, roles.TRIP_RATE):
                values[role] += value
            elif role == roles.FACTOR:
                values[role] *= value
            else:
                self._compare(part, values[role], value, f"two columns for its {role}")
        # A shape of 1 is a constant failure rate, whichever model its header names.
        return "" if values.get(roles.SHAPE) == 1 and roles.SCALE not in values else implied

    def _compare(self, part: Part, first: float, second: float, subject: str) -> None:
        if math.isclose(first, second, rel_tol=_AGREEMENT):
            return
        remedy = f"Make the wrong one notes {self._account.controls.role}."
        if self._is_declared:
            raise RapDeskError(f"gives {subject}, and they disagree. {remedy}")
        self._account.warn_of_row(
            part.number,
            f"A part gives {subject} that disagree, and the first was used ({{rows}}).",
            remedy,
        )

    def _sort_rates(self, part: Part) -> None:
        """Reduces bounds, counts and a certificate's rates to the model's own figures."""
        values, warn = part.values, partial(self._account.warn_of_row, part.number)
        take_bounds(values, self._percentile, warn)
        if roles.FAILURES in values and (roles.EXPOSURE in values or roles.TRIALS in values):
            values.setdefault(roles.ERROR_FACTOR, error_factor_of_count(values[roles.FAILURES]))
        if self._is_rate_median and RATE in values and values.get(roles.ERROR_FACTOR, 1) > 1:
            values[RATE] *= mean_over_median(values[roles.ERROR_FACTOR])
            warn("A median rate was raised to the mean that its error factor implies ({rows}).")
        if not self._is_repaired:
            add_safety_rates(values, self._sheet.is_exported, warn)
            for role in (roles.STANDBY_RATE, roles.VOTES):
                if values.pop(role, None) or part.lists.pop(role, None):
                    warn(f"The {role} counts only with repair, and was left out ({{rows}}).")
        elif not self._sheet.is_exported:
            part_safety_rates(values, self._is_rate_total, roles.TEST_INTERVALS in part.lists, warn)

    def _simplify(self, part: Part, has_other_rates: bool) -> None:
        """Restates each figure that is another in disguise, and lets the ones that give the same life be checked."""
        values, warn = part.values, partial(self._account.warn_of_row, part.number)
        if values.get(roles.REPAIR_RATE):
            values.setdefault(MTTR, 1 / values[roles.REPAIR_RATE])
        if roles.MODE_RATE in values:
            values.setdefault(RATE, values.pop(roles.MODE_RATE))
        if roles.UNRELIABILITY in values:
            values.setdefault(RELIABILITY, 1 - values.pop(roles.UNRELIABILITY))
        if roles.AVAILABILITY in values:
            values.setdefault(roles.UNAVAILABILITY, 1 - values.pop(roles.AVAILABILITY))
        down, failures = values.pop(roles.UNAVAILABILITY, None), values.pop(roles.FAILURES, None)
        if failures is None and values.get(RATE) == 0 and values.get(roles.EXPOSURE) and not has_other_rates:
            failures = 0
        if failures == 0 and values.get(roles.EXPOSURE):
            # What such a row gives as its rate or its MTBF comes of dividing by its count.
            for role in (RATE, MTBF):
                if values.get(role) == 0:
                    del values[role]
        if values.keys().isdisjoint(roles.LIFE_SOURCES):
            self._from_records(part, down, failures)
        if values.get(MTBF) == 0:
            self._take_as_unfailing(part)
        has_shape = values.get(roles.SHAPE, 1) != 1 or roles.SIGMA in values
        if RATE in values and MTBF in values and not has_shape:
            self._compare(part, values[RATE], 1 / values[MTBF], "both a failure rate and an MTBF")
        elif RATE in values and MTBF in values:
            del values[RATE]
        sources = [role for role in roles.LIFE_SOURCES if role in values]
        if len(sources) > 1 and sources != [RATE, MTBF]:
            warn(
                f"Parts that give both a {sources[0]} and a {sources[-1]} were read by the first ({{rows}})."
            )
        if sources == [RELIABILITY] and not part.duration:
            # The table's own mission time is what its reliabilities are for.
            stated = self._times.table_mission
            is_for_another = stated != self._times.mission or has_shape
            part.duration = values.get(roles.EXPOSURE) or (stated if is_for_another else None)
        if sources[:1] == [RELIABILITY] and part.duration and not has_shape:
            warn(
                "A reliability for a stated time was read as a constant failure rate, to suit any mission ({rows})."
            )
        if values.get(RATE) == 0 and not (self._sheet.is_exported or has_other_rates):
            warn(
                "Parts with a rate of 0 or an MTBF of 0 were taken never to fail ({rows}): {parts}.",
                "If it only means that no failure was seen, give the failures and the time in service instead.",
                quoted(part.entry.part.name),
            )

    def _from_records(self, part: Part, down: float | None, failures: float | None) -> None:
        values = part.values
        if failures is not None:
            if not (values.get(roles.EXPOSURE) or values.get(roles.TRIALS)):
                raise RapDeskError(
                    "a count of failures gives no life without the time in service or the number of demands. "
                    f'Add one, or give a column the role "{roles.EXPOSURE}", "{roles.TRIALS}" or "{RATE}" '
                    f"{self._account.controls.role}."
                )
            if not failures:
                # The mean rate under Jeffreys' prior.
                failures = 0.5
                self._account.warn_of_row(
                    part.number,
                    "No failures observed is not a rate of 0, so half a failure was taken for each part with no "
                    "failure: {parts} ({rows}). The shorter its record, the less its rate is known.",
                    part=quoted(part.entry.part.name),
                )
            if values.get(roles.EXPOSURE):
                values[RATE] = failures / values[roles.EXPOSURE] / values.get(roles.POPULATION, 1)
            else:
                values[RELIABILITY] = self._on_demand(failures, values[roles.TRIALS])
        elif down is not None and values.get(MTTR) and down < 1:
            values[RATE] = down / (1 - down) / values[MTTR]
        elif down is not None:
            values[RELIABILITY] = 1 - down
            self._account.warn_of_row(
                part.number,
                "With no repair time, a part's availability was read as its chance of working ({rows}).",
            )

    def _on_demand(self, failures: float, demands: float) -> float:
        if failures > demands:
            raise RapDeskError(f"has more failures ({failures:g}) than demands ({demands:g}). Correct them.")
        fact = (
            "Failures out of demands give the chance of failing on one demand, so the mission is one demand."
        )
        if fact not in self._account.facts:
            self._account.facts.append(fact)
        return 1 - failures / demands

    def _take_as_unfailing(self, part: Part) -> None:
        """Published lists give an MTBF of 0 to what they do not model."""
        if self._is_declared:
            raise RapDeskError("an MTBF of 0 has no failure rate. Correct it.")
        del part.values[MTBF]
        part.is_unmodelled = part.values.keys().isdisjoint(roles.LIFE_SOURCES)
        if part.is_unmodelled:
            part.values[RATE] = 0
