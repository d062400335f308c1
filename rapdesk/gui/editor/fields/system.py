"""The problem's own fields."""

from typing import Any

from rapdesk.core.model.figures import figure
from rapdesk.core.model.kinds import SIL_TOLERANCES, target_sil, with_target_sil
from rapdesk.core.model.life_edits import in_time_unit, with_mission_time
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import time_name
from rapdesk.gui.editor.entry.column import FORM, Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import groups
from rapdesk.gui.editor.fields.common import figure_column, text_column
from rapdesk.text.measures import SAFETY_WORDS, capitalised, words_of
from rapdesk.text.numbers import parse_chance
from rapdesk.text.quantities import parse_time, stated_time_unit
from rapdesk.text.readings import PFD
from rapdesk.text.repair import mission_text, mission_unit
from rapdesk.text.units import TIME_UNITS, time_factor

EVENNESS = "evenness"
_BASES = {"e": "natural", "10": "base 10"}
_SILS = {"none": 0} | {f"SIL {level}": level for level in SIL_TOLERANCES}


def _columns(problem: Problem) -> list[Column[Problem]]:
    def of(field: str, section: str, **options: Any) -> Column[Problem]:
        return figure_column(problem, figure(Problem, field), section, **options)

    bases = {text: base for base, text in _BASES.items()}
    floor = _safety_target() if problem.safety_function else [of(problem.floor_field, FORM, empty="no floor")]
    return [
        text_column("name", "Name", "The title of reports", sections=(FORM,), empty=""),
        Column(
            "mission_time",
            capitalised(words_of(problem).period),
            f"{words_of(problem).period_help} Any unit will do, such as 5 years.",
            lambda each: mission_text(each, 9),
            _with_mission,
            sections=(FORM,),
        ),
        Column(
            "time_unit",
            "Time unit",
            "Every time and rate is shown in this unit, and converted when you change it. "
            "Any other word, such as cycles, is only a label.",
            lambda each: each.time_unit,
            _with_time_unit,
            sections=(FORM,),
            choices=dict.fromkeys(TIME_UNITS, ""),
            typed=True,
            empty="none",
        ),
        of("downtime_cost", FORM, empty="0"),
        *floor,
        of("fuzzy_spread", FORM),
        of("trip_cost", groups.TRIPS, empty="0"),
        of("max_spurious_trips", groups.TRIPS, empty="no limit"),
        text_column("notes", "Notes", "Shown in reports", sections=(FORM,), empty=""),
        of("discount_rate", groups.PRESENT_VALUE),
        of("error_factor", groups.UNCERTAINTY),
        Column(
            "entropy_base",
            "Logarithm",
            "The logarithm in the entropy that measures evenness. It changes the figures, not the best designs.",
            lambda each: _BASES[each.entropy_base],
            lambda each, text: each.changed(entropy_base=bases[text]),
            sections=(EVENNESS,),
            choices=dict.fromkeys(bases, ""),
        ),
    ]


def _safety_target() -> list[Column[Problem]]:
    return [
        Column(
            "target_sil",
            "Target SIL",
            "Sets Max PFDavg, and each subsystem's Fault tolerance as IEC 61511-1:2016 asks for low demand: "
            "0 for SIL 1 and 2, 1 for SIL 3, 2 for SIL 4. Both can then be changed. "
            f"{SAFETY_WORDS.omissions}",
            lambda each: list(_SILS)[target_sil(each)],
            lambda each, text: with_target_sil(each, _SILS[text]),
            sections=(FORM,),
            choices=dict.fromkeys(_SILS, ""),
        ),
        Column(
            "min_availability",
            "Max PFDavg",
            "Designs whose average probability of failure on demand is above this are ruled out, such as 1e-3",
            lambda each: PFD.tick(1 - each.floor) if each.floor else "",
            lambda each, text: each.changed(min_availability=1 - parse_chance(text or "1")),
            sections=(FORM,),
            empty="no limit",
        ),
    ]


def _with_mission(problem: Problem, text: str) -> Problem:
    """A system with no unit takes the one typed, unless that would guess the unit of its lives."""
    lives = (part.life for part in problem.components)
    unit = problem.time_unit
    if not unit and not any(life.timed or life.tunable for life in lives):
        unit = stated_time_unit(text)
    # A bare number is in the unit on show.
    shown = mission_unit(problem) or unit
    time = parse_time(text, shown) * (time_factor(shown, unit) or 1)
    return with_mission_time(problem, time).changed(time_unit=unit)


def _with_time_unit(problem: Problem, text: str) -> Problem:
    unit = time_name(text) or text
    ratio = time_factor(problem.time_unit, unit)
    return problem.changed(time_unit=unit) if ratio is None else in_time_unit(problem, unit, ratio)


SYSTEM_ROWS: Rows[Problem] = Rows("system", lambda problem: [problem], lambda _, rows: rows[0], _columns)
