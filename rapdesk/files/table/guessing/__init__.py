"""Each column's role: what its header says, checked against its cells and against the other columns."""

from collections.abc import Sequence
from dataclasses import replace

from rapdesk.files.table.guessing import companions, contents, resources, rivals, safety, symbols
from rapdesk.files.table.guessing.column_guess import ColumnGuess
from rapdesk.files.table.guessing.names import ask_about_namesakes, settle_names
from rapdesk.files.table.roles import RESOURCE, Column
from rapdesk.files.table.sheet import Sheet

# In order. Each may rely on the roles that those before it have settled.
_CHECKS = (
    contents.check_figures,
    contents.check_words,
    contents.check_units,
    contents.find_modes,
    symbols.find_pairs,
    symbols.check_lambda,
    symbols.check_chances,
    contents.find_unnamed_lives,
    companions.find_trials,
    symbols.check_shapes,
    symbols.check_counts,
    symbols.find_unnamed_shape,
    companions.check_factors,
    safety.find_safety_rates,
    rivals.find_bounds,
    rivals.choose_estimates,
    rivals.check_rate_units,
    safety.check_tests,
    companions.check_companions,
    companions.flag_unmodelled,
    settle_names,
    ask_about_namesakes,
)


def guess_columns(sheet: Sheet, known_resources: Sequence[str] = ()) -> list[Column]:
    """`known_resources`, those of a system that the table is for, are matched whatever their letter case."""
    table, known = ColumnGuess(sheet), {name.lower(): name for name in known_resources}
    if sheet.is_exported:
        resources.take_exported(table)
    else:
        for check in _CHECKS:
            check(table)
        resources.settle_rest(table, known)
        resources.keep_unit_amounts(table)
        resources.doubt_unread_numbers(table, known)
    return [
        replace(column, name=known.get(column.name, column.name)) if column.role == RESOURCE else column
        for column in table.columns
    ]
