"""A table of options: ways to build one subsystem, with the log loss and resource use of each."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace

import numpy as np

from rapdesk.core.arrays import Bools, Floats, batches
from rapdesk.core.evaluation.builds import MIXED, Builds, builds_of
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.model.decisions import DECISIONS
from rapdesk.core.model.design import Choice
from rapdesk.core.strategies import BY_NUMBER


@dataclass(frozen=True, kw_only=True)
class Options(Builds):
    """Builds with their figures."""

    level: Floats  # a tunable unit's reliability, otherwise NaN
    adjustable: Bools  # whether a solver may change `level`
    log_loss: Floats  # one column a scenario
    use: Floats  # one column for each of the problem's `summed_names`
    upkeep: Floats  # the present value of repairs, running, holding, tests and trips

    def choice(self, catalogue: Catalogue, row: int, level: float = np.nan) -> Choice:
        """The row as a choice, at `level` if its reliability has been tuned."""
        subsystem = catalogue.problem.subsystems[self.subsystem[row]]
        if self.kind[row] == MIXED:
            units = {subsystem.components[at].name: int(n) for at, n in enumerate(self.mix[row]) if n}
        else:
            units = {catalogue.pairs[self.kind[row]][1].name: int(self.count[row])}
        level = self.level[row] if math.isnan(level) else level
        fields_of_choice = {
            "name": subsystem.name,
            "strategy": BY_NUMBER[self.strategy[row]].name,
            "units": units,
            "unit_reliability": None if math.isnan(level) else float(level),
        }
        for each, value in zip(DECISIONS, self.decisions[row].tolist(), strict=True):
            fields_of_choice[each.field] = None if math.isnan(value) else each.typed(value)
        return _ANY_CHOICE.model_copy(update=fields_of_choice)


# Copying is three times as quick as constructing, which counts when a front is listed.
_ANY_CHOICE = Choice.model_construct(name="", strategy="none", units={})


def evaluated(catalogue: Catalogue, builds: Builds, level: Floats | None = None) -> Options:
    """Without `level`, tunable units are adjustable and stand at their least reliability."""
    least = np.where(builds.kind == MIXED, np.nan, catalogue.tuning[builds.kind, 0])
    adjustable = ~np.isnan(least) & (level is None)
    level = least if level is None else level
    log_loss, upkeep, trips = catalogue.formulas.performance(builds)
    use = catalogue.total_use(builds, trips)
    tuned = np.flatnonzero(~np.isnan(level))
    for batch in batches(len(tuned), 50_000):
        at = tuned[batch]
        some = builds[at]
        log_loss[at] = catalogue.log_loss(some.kind, some.strategy, some.count, some.running, level[at])
        use[at, catalogue.cost] += catalogue.crisp_tuning_cost(some.kind, some.count, level[at])
    return _options(builds, level=level, adjustable=adjustable, log_loss=log_loss, use=use, upkeep=upkeep)


def optimistic(catalogue: Catalogue, backups: Builds) -> Options:
    """Backups of one subsystem, with their true use but only lower bounds on their log loss and upkeep."""
    log_loss, upkeep, trips = catalogue.formulas.optimistic(backups)
    return _options(
        backups,
        level=np.full(len(backups), np.nan),
        adjustable=np.zeros(len(backups), dtype=bool),
        log_loss=log_loss,
        use=catalogue.total_use(backups, trips),
        upkeep=upkeep,
    )


def _options(builds: Builds, **figures: Floats) -> Options:
    return Options(**{field.name: getattr(builds, field.name) for field in fields(Builds)}, **figures)


def options_of(catalogue: Catalogue, choices: Iterable[Choice]) -> Options:
    """One row for each choice, in order. The choices must already fit the problem."""
    choices = list(choices)
    levels = np.array([choice.unit_reliability for choice in choices], dtype=float)
    return evaluated(catalogue, builds_of(catalogue.problem, catalogue.starts, choices), levels)


def at_levels(catalogue: Catalogue, options: Options, level: Floats) -> Options:
    """The table with its adjustable rows fixed at these reliabilities."""
    rows = options.adjustable
    if not rows.any():
        return options
    tuned = evaluated(catalogue, options[rows], level[rows])
    log_loss, use = options.log_loss.copy(), options.use.copy()
    log_loss[rows], use[rows] = tuned.log_loss, tuned.use
    level = np.where(rows, level, options.level)
    return replace(options, level=level, adjustable=np.zeros_like(rows), log_loss=log_loss, use=use)
