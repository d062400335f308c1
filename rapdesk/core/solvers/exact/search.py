"""The exact method: a table of options, sampled if it is too large to hold, and a search of that table."""

import math
from functools import partial

import numpy as np

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.options import Options
from rapdesk.core.evaluation.tabulate import USUAL_ROWS, estimated_rows
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.archive import Archive
from rapdesk.core.solvers.exact.plans import search_table
from rapdesk.core.solvers.interface import Method, Progress, Task
from rapdesk.core.solvers.soundness import option_table, vouched

# Measured: a row with its copies in the criteria and the modules. Each resource adds 40 bytes more.
_BYTES_A_ROW = 600
# A table this small is built and searched before anyone is kept waiting.
_SAMPLE_ROWS = 3000


def search(task: Task, progress: Progress) -> Steps[None]:
    catalogue = Catalogue(task.problem)
    most_rows = min(task.memory_bytes // (_BYTES_A_ROW + 40 * len(task.problem.resources)), 10 * USUAL_ROWS)
    sizes = {min(USUAL_ROWS, most_rows), most_rows}
    # A table that may be too large to hold is first searched in a sample, which gives an early answer.
    if estimated_rows(task.problem) > 3 * USUAL_ROWS:
        sizes.add(_SAMPLE_ROWS + 8 * len(task.problem.subsystems))
    for rows in sorted(sizes):
        table = yield from option_table(task, catalogue, rows)
        archive = progress.archive = _carried_over(catalogue, table.options, progress.archive, task.worst)
        enough = math.inf if table.whole else progress.evaluations + 100 * rows
        for _ in vouched(task, table, progress, partial(search_table, archive, memory=task.memory_bytes)):
            yield None
            if progress.evaluations > enough and archive.designs is not None:
                break
        if table.whole:
            return


def _carried_over(catalogue: Catalogue, options: Options, earlier: Archive | None, worst: bool) -> Archive:
    """An archive on this table that starts with the designs of an earlier one."""
    if earlier is None or earlier.designs is None:
        return Archive(Evaluator(catalogue, options), worst)
    found = earlier.designs.compacted()
    joined = Options.joined([found.evaluator.options, options])
    order = np.argsort(joined.subsystem, kind="stable")
    archive = Archive(Evaluator(catalogue, joined[order]), worst)
    archive.offer(np.argsort(order)[found.picks])
    return archive


def _objection(problem: Problem) -> str | None:
    if problem.is_tunable:
        return "A tunable reliability can take endless values, so they cannot all be checked. Use Automatic (auto)."
    return None


EXACT = Method(
    "exact", "Exact", "Proves the best design, or the complete set of trade-offs.", search, _objection
)
