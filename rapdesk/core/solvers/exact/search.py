"""The exact method: a table of options, sampled if it is too large to hold, and a search of that table."""

import math
from functools import partial

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.pending import Pending
from rapdesk.core.evaluation.tabulate import USUAL_ROWS, Table, estimated_rows
from rapdesk.core.evaluation.tabulate_mixes import mixes_take_long
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.exact.relaxed_table import RelaxedSearch, archive_on
from rapdesk.core.solvers.interface import Method, Progress, Task
from rapdesk.core.solvers.soundness import option_table, relaxation_of, vouched

# Measured: a row with its copies in the criteria and the modules. Each resource adds 40 bytes more.
_BYTES_A_ROW = 600
# A table this small is built and searched before anyone is kept waiting.
_SAMPLE_ROWS = 3000
_EARLY_STEPS, _STEPS_FOR_A_DESIGN = 5, 60
# For backups that only bounds tell apart, before any search: about a tenth of a second.
_FIRST_EFFORT = 3000


def search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    most_rows = min(task.memory_bytes // (_BYTES_A_ROW + 40 * len(task.problem.resources)), 10 * USUAL_ROWS)
    sizes = {min(USUAL_ROWS, most_rows), most_rows}
    sample_rows = min(most_rows, _SAMPLE_ROWS + 8 * len(task.problem.subsystems))
    # A table that takes long to make, or may be too large to hold, is first searched in a sample for an early answer.
    if mixes_take_long(task.problem):
        table = yield from option_table(task, catalogue, sample_rows, effort=0)
        for step, _ in enumerate(_search(task, catalogue, table, progress, sample_rows)):
            yield None
            has_design = progress.archive is not None and progress.archive.designs is not None
            if not table.whole and step > (_EARLY_STEPS if has_design else _STEPS_FOR_A_DESIGN):
                break
        if table.whole:
            return
        # Most mixes are dropped as they are listed, so the largest table is likely to be whole.
        if estimated_rows(task.problem) < 3 * most_rows:
            sizes = {most_rows}
    elif estimated_rows(task.problem) > 3 * USUAL_ROWS:
        sizes.add(sample_rows)
    for rows in sorted(sizes):
        table = yield from option_table(task, catalogue, rows, _FIRST_EFFORT)
        if (pending := relaxation_of(table)) is not None:
            yield from _search_in_rounds(task, catalogue, pending, progress)
            return
        yield from _search(task, catalogue, table, progress, rows)
        if table.whole:
            return


def _search(task: Task, catalogue: Catalogue, table: Table, progress: Progress, rows: int) -> Steps[None]:
    """A sample of about `rows` options is searched only for a while."""
    archive = progress.archive = archive_on(catalogue, table.options, progress.archive, task.worst)[0]
    enough = math.inf if table.whole else progress.evaluations + 100 * rows
    for _ in vouched(task, table, progress, partial(search_table, archive, memory=task.memory_bytes)):
        yield None
        if progress.evaluations > enough and archive.designs is not None:
            return


def _search_in_rounds(task: Task, catalogue: Catalogue, pending: Pending, progress: Progress) -> Steps[None]:
    """With twice the effort for the pending backups each time, until the answer needs none of them."""
    effort = _FIRST_EFFORT
    while (yield from RelaxedSearch(catalogue, pending, progress, effort).run(task.memory_bytes)):
        yield from pending.work_off(effort)
        effort *= 2


def _objection(problem: Problem) -> str | None:
    if problem.is_tunable:
        return "A tunable reliability can take endless values, so they cannot all be checked. Use Automatic (auto)."
    return None


EXACT = Method(
    "exact", "Exact", "Proves the best design, or the complete set of trade-offs.", search, _objection
)
