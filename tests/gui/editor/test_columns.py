"""The editor's columns, without a window."""

import random

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.component import Component
from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.kinds import Kind, new_system
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.files.bundled import example_paths
from rapdesk.files.project import load_project
from rapdesk.gui.editor.fields.components import PART_ROWS
from rapdesk.gui.editor.fields.subsystems import SUBSYSTEM_ROWS
from rapdesk.gui.editor.fields.system import SYSTEM_ROWS
from rapdesk.text.notation import entry_text, shown_text

ROWS = {Problem: SYSTEM_ROWS, Subsystem: SUBSYSTEM_ROWS, Component: PART_ROWS}
TIME_UNITS = ["h", "years", "1000 h", "cycles", "km", "m", "%", "10^6", "/", ""]
ENTRIES = [
    *(
        "",
        "0",
        "1",
        "2",
        "0.5",
        "-1",
        "1e99",
        "1e-320",
        "1e9999",
        "∞",
        "x",
        "5%",
        "150%",
        "1/0",
        "1/50000",
        "0 h",
    ),
    *("8 h", "3 weeks", "2 years", "120 FIT", "0.1 /year", "1 in 5 years", "40 cycles", "3 kg", "5 /", "2 k"),
    *("$5", "€9 a day", "$5 per", "1; 2", "1oo2 or 2oo3", "3; 6 months", ";", "or"),
]


def column(rows, problem, key):
    return next(each for each in rows.columns(problem) if each.key == key)


@pytest.mark.parametrize("owner", ROWS)
def test_every_described_figure_can_be_entered(owner):
    keys = {each.key for kind in Kind for each in ROWS[owner].columns(new_system(kind, "h"))}
    assert {each.field for each in figures_of(owner)} <= keys


@pytest.mark.parametrize(
    ("rows", "key", "text", "hours", "power", "shown"),
    [
        (PART_ROWS, "repair_time", "3 days", 72, 1, "72"),
        (PART_ROWS, "lead_time", "8 weeks", 1344, 1, "8 weeks"),
        (PART_ROWS, "undetected_rate", "120", 1.2e-7, -1, "120"),
        (PART_ROWS, "trip_rate", "1e-6 /h", 1e-6, -1, "1000"),
        (PART_ROWS, "running_cost", "$876", 0.1, -1, "876"),
        (PART_ROWS, "holding_cost", "73 a month", 0.1, -1, "876"),
        (SUBSYSTEM_ROWS, "switch.manual_time", "30 min", 0.5, 1, "0.5"),
        (SYSTEM_ROWS, "downtime_cost", "$2,400 per day", 100, -1, "100"),
        (SYSTEM_ROWS, "max_spurious_trips", "10 years", 1 / 87_600, -1, "0.1"),
    ],
)
def test_a_figure_is_typed_and_shown_alike_whatever_the_time_unit(rows, key, text, hours, power, shown):
    owner = next(each for each in ROWS if ROWS[each] is rows)
    figure = next(each for each in figures_of(owner) if each.field == key)
    for unit, size in (("h", 1), ("years", 8760)):
        problem = new_system(Kind.PLANT, unit)
        field = column(rows, problem, key)
        row = field.entered(rows.items(problem)[0], text)
        assert figure.of(getattr(row, "part", row)) == pytest.approx(hours / size**power)
        assert shown_text(field.get(row)) == shown


def test_lists_take_their_last_unit_and_votes_may_be_written_as_moon():
    problem = new_system(Kind.SAFETY, "h")
    subsystem = column(SUBSYSTEM_ROWS, problem, "test_intervals").entered(
        problem.subsystems[0], "12, 3 or 6 months"
    )
    subsystem = column(SUBSYSTEM_ROWS, problem, "votes").entered(subsystem, "2oo3, 1oo2 and 1oo1")
    assert (subsystem.test_intervals, subsystem.votes) == ((2190, 4380, 8760), (1, 2))


@pytest.mark.parametrize("path", example_paths(), ids=lambda path: path.stem)
def test_what_a_cell_shows_reads_back_as_the_same(path):
    problem = load_project(path).problem
    for rows in ROWS.values():
        for field in rows.columns(problem):
            for row in rows.items(problem)[:4]:
                if (text := entry_text(field.get(row))) and field.set:
                    assert entry_text(field.get(field.set(row, text))) == text


@pytest.mark.parametrize("unit", TIME_UNITS)
def test_any_entry_is_taken_or_refused_in_words(unit):
    draw, taken = random.Random(unit), 0
    for kind in Kind:
        problem = new_system(kind, unit)
        for _ in range(100):
            rows = draw.choice([PART_ROWS, PART_ROWS, SUBSYSTEM_ROWS, SYSTEM_ROWS])
            items = list(rows.items(problem))
            fields = [each for each in rows.columns(problem) if isinstance(each.unused, str)]
            assert all(isinstance(shown_text(each.get(items[0])), str) for each in fields)
            try:
                items[0] = draw.choice(fields).entered(items[0], draw.choice(ENTRIES))
                problem = rows.stored(problem, items)
                taken += 1
            except RapDeskError:
                pass
    assert taken > 30
