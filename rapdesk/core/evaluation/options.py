"""A table of options: ways to build one subsystem, with the log loss and resource use of each."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, batches, stacked
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.model.design import Choice
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, NONE, STRATEGIES

MIXED = -1


@dataclass(frozen=True, kw_only=True)
class Options:
    """One row an option. A row whose `kind` is MIXED has its count of each type in `mix`."""

    subsystem: Ints
    kind: Ints
    strategy: Ints
    count: Ints
    running: Ints
    mix: Ints
    level: Floats  # a tunable unit's reliability, otherwise NaN
    adjustable: Bools  # whether a solver may change `level`
    log_loss: Floats  # one column a scenario
    use: Floats  # one column a resource
    upkeep: Floats  # what repairs cost over the service life

    def __len__(self) -> int:
        return len(self.subsystem)

    def __getitem__(self, rows: Ints | Bools | slice) -> "Options":
        return Options(**{name: column[rows] for name, column in vars(self).items()})

    @staticmethod
    def joined(tables: Sequence["Options"]) -> "Options":
        columns = {
            field.name: np.concatenate([getattr(table, field.name) for table in tables])
            for field in fields(Options)
            if field.name != "mix"
        }
        return Options(mix=stacked([table.mix for table in tables]), **columns)

    def choice(self, catalogue: Catalogue, row: int, level: float = np.nan) -> Choice:
        """The row as a choice, at `level` if its reliability has been tuned."""
        number = self.subsystem[row]
        subsystem = catalogue.problem.subsystems[number]
        if self.kind[row] == MIXED:
            units = {subsystem.components[at].name: int(n) for at, n in enumerate(self.mix[row]) if n}
        else:
            units = {
                subsystem.components[self.kind[row] - catalogue.starts[number]].name: int(self.count[row])
            }
        level = self.level[row] if math.isnan(level) else level
        return Choice.model_construct(
            name=subsystem.name,
            strategy=BY_NUMBER[self.strategy[row]].name,
            units=units,
            unit_reliability=None if math.isnan(level) else float(level),
            running=int(self.running[row]) or None,
        )


def single_type_options(catalogue: Catalogue, rows: Ints, level: Floats | None = None) -> Options:
    """Options for rows of (subsystem, kind, strategy, count, running).

    Without `level`, tunable units are adjustable and stand at their least reliability.
    """
    subsystem, kind, strategy, count, running = np.ascontiguousarray(rows.T)
    adjustable = ~np.isnan(catalogue.tuning[kind, 0]) & (level is None)
    level = catalogue.tuning[kind, 0] if level is None else level
    log_loss, upkeep = catalogue.single_type(kind, strategy, count, running)
    use = catalogue.use(kind, count)
    tuned = np.flatnonzero(~np.isnan(level))
    for batch in batches(len(tuned), 50_000):
        at = tuned[batch]
        log_loss[at] = catalogue.log_loss(kind[at], strategy[at], count[at], running[at], level[at])
        use[at, catalogue.cost] += catalogue.crisp_tuning_cost(kind[at], count[at], level[at])
    return Options(
        subsystem=subsystem,
        kind=kind,
        strategy=strategy,
        count=count,
        running=running,
        mix=np.zeros((len(kind), 0), dtype=np.uint8),
        level=level,
        adjustable=adjustable,
        log_loss=log_loss,
        use=use,
        upkeep=upkeep,
    )


def mixed_options(catalogue: Catalogue, number: int, counts: Ints) -> Options:
    """One option for each row of `counts`: running units of several types in one subsystem."""
    has_spare = spare_capacity(catalogue.problem.subsystems[number], counts)[1]
    strategy, figures = np.where(has_spare, ACTIVE, NONE), catalogue.mixed(number, counts)
    return _mixes(catalogue, np.full(len(counts), number), strategy, counts, *figures)


def ordered_options(catalogue: Catalogue, strategy: int, subsystem: Ints, counts: Ints) -> Options:
    """One option for each row of `counts`: types that take over in order, in that row's subsystem."""
    figures = catalogue.ordered(strategy, subsystem, counts)
    return _mixes(catalogue, subsystem, np.full(len(counts), strategy), counts, *figures)


def _mixes(
    catalogue: Catalogue, subsystem: Ints, strategy: Ints, counts: Ints, log_loss: Floats, upkeep: Floats
) -> Options:
    size = len(counts)
    return Options(
        subsystem=subsystem,
        kind=np.full(size, MIXED),
        strategy=strategy,
        count=counts.sum(axis=1, dtype=np.intp),
        running=np.zeros(size, dtype=np.intp),
        mix=counts.astype(np.uint8),
        level=np.full(size, np.nan),
        adjustable=np.zeros(size, dtype=bool),
        log_loss=log_loss,
        use=catalogue.mixed_use(subsystem, counts),
        upkeep=upkeep,
    )


def spare_capacity(subsystem: Subsystem, counts: Ints) -> tuple[Bools, Bools]:
    """Whether each mix meets the full demand with all its units, and still does without the smallest."""
    if subsystem.demand is None:
        surplus = counts.sum(axis=1, dtype=np.intp) - subsystem.required
        return surplus >= 0, surplus > 0
    sizes = np.array([subsystem.size(part) for part in subsystem.components])
    surplus = counts @ sizes - subsystem.need()
    return surplus >= 0, surplus >= np.where(counts, sizes, sizes.max()).min(axis=1)


def options_of(catalogue: Catalogue, choices: Iterable[Choice]) -> Options:
    """One row for each choice, in order. The choices must already fit the problem."""
    subsystems = catalogue.problem.subsystems
    numbers = {subsystem.name: number for number, subsystem in enumerate(subsystems)}
    singles, levels, single_places = [], [], []
    mixes: dict[tuple[int, int], dict[int, list[int]]] = {}
    for place, choice in enumerate(choices):
        number = numbers[choice.name]
        counts = [choice.units.get(component.name, 0) for component in subsystems[number].components]
        if len(choice.units) > 1:
            mixes.setdefault((number, STRATEGIES[choice.strategy].number), {})[place] = counts
            continue
        kind = catalogue.starts[number] + counts.index(choice.count)
        singles.append((number, kind, STRATEGIES[choice.strategy].number, choice.count, choice.running or 0))
        levels.append(np.nan if choice.unit_reliability is None else choice.unit_reliability)
        single_places.append(place)
    tables = [
        single_type_options(catalogue, np.array(singles, dtype=np.intp).reshape(-1, 5), np.array(levels))
    ]
    for (number, strategy), rows in mixes.items():
        table = np.array(list(rows.values()))
        if BY_NUMBER[strategy].in_order:
            tables.append(ordered_options(catalogue, strategy, np.full(len(table), number), table))
        else:
            tables.append(mixed_options(catalogue, number, table))
    places = single_places + [place for rows in mixes.values() for place in rows]
    return Options.joined(tables)[np.argsort(np.array(places, dtype=np.intp))]


def at_levels(catalogue: Catalogue, options: Options, level: Floats) -> Options:
    """The table with its adjustable rows fixed at these reliabilities."""
    rows = options.adjustable
    columns = (options.subsystem, options.kind, options.strategy, options.count, options.running)
    tuned = single_type_options(catalogue, np.column_stack(columns)[rows], level[rows])
    log_loss, use = options.log_loss.copy(), options.use.copy()
    log_loss[rows], use[rows] = tuned.log_loss, tuned.use
    level = np.where(rows, level, options.level)
    return replace(options, level=level, adjustable=np.zeros_like(rows), log_loss=log_loss, use=use)
