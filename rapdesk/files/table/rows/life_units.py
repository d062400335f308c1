"""The unit in which a table gives a constant failure rate, so that the life can be shown as it was given."""

import math

from rapdesk.core.model.life_edits import CONSTANT_RATE
from rapdesk.core.time_units import span_unit
from rapdesk.files.table import roles
from rapdesk.files.table.rows.parts import Part
from rapdesk.files.table.rows.time_units import TimeUnits
from rapdesk.text.lives import FIT
from rapdesk.text.units import TIME_UNITS, per, rate_unit

# In the order in which a row's life is taken from them. λDD is shown as λDU and λS are, so it is not here.
_SOURCES = (roles.RATE, roles.MODE_RATE, roles.MTBF)


def keep_life_unit(part: Part, times: TimeUnits) -> None:
    if type(part.life) is CONSTANT_RATE and (unit := _given_unit(part, times)):
        part.entry.words.setdefault(roles.SHOWN_IN, unit)


def _given_unit(part: Part, times: TimeUnits) -> str:
    """Its usual spelling, such as "per million hours" for "E-6/hr". Empty if it has none."""
    figure = next((each for role in _SOURCES for each in part.entry.figures if each.role == role), None)
    if figure is None or part.entry.has(roles.DETECTED, roles.DANGEROUS, roles.DIAGNOSED):
        return ""
    is_rate = figure.role != roles.MTBF
    meaning = rate_unit if is_rate else span_unit
    given = times.unit_of(figure) or meaning(times.unit)
    if given is None or not given.base:
        return ""
    counted = "hours" if given.is_time else times.unit
    spans = [*TIME_UNITS, counted]
    multiples = [f"thousand {counted}", f"million {counted}"]
    rates = [FIT, *map(per, spans), *(f"per {each}" for each in multiples)]
    for name in rates if is_rate else [*spans, *multiples]:
        unit = meaning(name)
        if unit and unit.base == given.base and math.isclose(unit.size, given.size):
            return name
    return ""
