"""The load profile."""

from collections.abc import Iterator
from itertools import repeat

from rapdesk.core.limits import MAX_LOADS
from rapdesk.core.model.problem import Load, Problem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.entry.ledger import Rows
from rapdesk.gui.editor.fields.common import text_column
from rapdesk.text.notation import percent
from rapdesk.text.numbers import parse_chance, parse_typed


def _columns(problem: Problem) -> list[Column[Load]]:
    total = sum(each.share for each in problem.load_profile)
    return [
        Column(
            "load",
            "Load",
            "The part of every subsystem's demand that is called for, such as 60%",
            lambda each: percent(each.load),
            lambda each, text: each.changed(load=parse_chance(text)),
            prompt="New load…",
            question="Type the load, such as 60%.",
        ),
        text_column(
            "share",
            "How long",
            "Hours a year, days a week or any other measure: only the proportions count",
            parse_typed,
            question="Type how long this load lasts, such as its hours a year.",
        ),
        Column("of_time", "Of the time", "", lambda each: f"{each.share / (total or 1):.1%}", None),
    ]


def _blanks(problem: Problem, _: Load | None) -> Iterator[Load]:
    """Until it is told how long it lasts, a new load takes none of the time from the others."""
    return repeat(Load(load=1, share=0 if problem.load_profile else 1), MAX_LOADS)


LOAD_ROWS: Rows[Load] = Rows(
    "load",
    lambda problem: problem.load_profile,
    lambda problem, loads: problem.changed(load_profile=loads),
    _columns,
    blanks=_blanks,
)
