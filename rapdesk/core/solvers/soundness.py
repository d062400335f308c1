"""The one place that decides which options may be pruned, and which searches may claim anything.

docs/developer/proofs.md gives the arguments.
"""

from collections.abc import Callable

from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.pending import Pending
from rapdesk.core.evaluation.tabulate import USUAL_ROWS, Table, tabulate
from rapdesk.core.model.problem import COUNT, ENTROPY
from rapdesk.core.solvers.interface import Progress, Task


def less_is_better(task: Task) -> bool:
    """Whether, among options with as many units, less log loss and less of every resource is never worse.

    Spending more in one subsystem can spread a resource more evenly, and the worst value is sought upward.
    """
    shared = [each for each in task.problem.objectives if each.startswith(ENTROPY)]
    return not task.worst and shared in ([], [ENTROPY + COUNT])


def option_table(
    task: Task, catalogue: Catalogue, rows: int = USUAL_ROWS, effort: int | None = None
) -> Steps[Table]:
    """The task's options, pruned only where that loses nothing. Every method gets its table here."""
    return tabulate(catalogue, task.locks, rows, less_is_better(task), effort)


def speaks_for_problem(table: Table) -> bool:
    """Whether what holds for every design of this table holds for every design of the problem."""
    return table.whole and not table.options.adjustable.any()


def relaxation_of(table: Table) -> Pending | None:
    """The table's pending backups, if their bounds and its options match every design of the problem."""
    return None if table.options.adjustable.any() else table.pending


def vouched(
    task: Task, table: Table, progress: Progress, search: Callable[[Progress], Steps[bool]]
) -> Steps[None]:
    """Run a search of `table`, and pass on its bound, gap and proof only if they hold for the problem."""
    own, before, sound = Progress(), progress.evaluations, speaks_for_problem(table)
    steps = search(own)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            progress.proved, steps_left = sound and bool(end.value), False
        else:
            steps_left = True
        progress.evaluations, progress.fraction = before + own.evaluations, own.fraction
        # Bounds are on the least loss, which says nothing of the worst.
        if sound and not task.worst:
            progress.bound, progress.front_gap = own.bound, own.front_gap
        if not steps_left:
            return
        yield None
