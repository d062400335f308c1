"""The problem's own fields."""

from rapdesk.core.model.life_edits import in_time_unit, with_mission_time
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields import plant
from rapdesk.gui.editor.fields.common import FORM, MORE, own
from rapdesk.text.quantities import parse_time, stated_time_unit
from rapdesk.text.repair import mission_text, mission_unit
from rapdesk.text.units import TIME_UNITS, time_factor, time_name

EVENNESS = "evenness"
_BASES = {"e": "natural", "10": "base 10"}


def _columns(problem: Problem) -> list[Column[Problem]]:
    bases = {text: base for base, text in _BASES.items()}
    return [
        own("name", "Name", "The title of reports", str, sections=(FORM,), empty=""),
        Column(
            "mission_time",
            "Service life" if problem.repairable else "Mission time",
            (
                "The time over which repairs and downtime are paid for."
                if problem.repairable
                else "How long the system must last."
            )
            + " Any unit will do, such as 5 years.",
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
        plant.downtime_column(problem),
        own(
            problem.floor_field,
            f"Min {problem.main_measure}",
            "Designs below this are ruled out. Type it as 0.999 or 99.9%.",
            sections=(FORM,),
            empty="no floor",
        ),
        own(
            "fuzzy_spread",
            "Uncertainty ±",
            "Fuzzy spread I: a unit's reliability may be this much lower or higher",
            applies=lambda each: not each.repairable,
            sections=(MORE,),
            empty="none",
        ),
        own("notes", "Notes", "Shown in reports", str, sections=(MORE,), empty=""),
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


def _with_mission(problem: Problem, text: str) -> Problem:
    """A system with no unit takes the one typed, unless that would guess the unit of its lives."""
    lives = (part.life for each in problem.subsystems for part in each.components)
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


MISSION_ROWS: Rows[Problem] = Rows("system", lambda problem: [problem], lambda _, rows: rows[0], _columns)
