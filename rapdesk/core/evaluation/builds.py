"""Ways to build a subsystem, as columns of numbers."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from enum import Enum, auto
from typing import Self

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints, stacked
from rapdesk.core.model.decisions import DECISIONS, RUNNING, Decision
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import Problem
from rapdesk.core.strategies import BY_NUMBER, STRATEGIES

MIXED = -1
_IN_ORDER = np.array([strategy.in_order for strategy in BY_NUMBER])


class Family(Enum):
    """Builds that are evaluated in the same way."""

    SINGLE_TYPE = auto()
    RUNNING_MIX = auto()
    IN_ORDER = auto()
    LEFT_OUT = auto()


@dataclass(frozen=True, kw_only=True)
class Builds:
    """One row a build. A row whose `kind` is MIXED has its count of each type in `mix`: all 0 if it is left out."""

    subsystem: Ints
    kind: Ints
    strategy: Ints
    count: Ints
    mix: Ints
    decisions: Floats  # one column for each of `DECISIONS`, and NaN where it does not arise

    def __len__(self) -> int:
        return len(self.subsystem)

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(**{name: column[rows] for name, column in vars(self).items()})

    @classmethod
    def joined(cls, tables: Sequence[Self]) -> Self:
        if len(tables) == 1:
            return tables[0]
        columns = {
            field.name: np.concatenate([getattr(table, field.name) for table in tables])
            for field in fields(cls)
            if field.name != "mix"
        }
        return cls(mix=stacked([table.mix for table in tables]), **columns)

    def identities(self) -> Floats:
        """One row a build. Two are equal if they build one subsystem in the same way."""
        decisions = np.nan_to_num(self.decisions, nan=-1)
        return np.column_stack([self.kind, self.strategy, self.count, self.mix, decisions])

    def decided(self, decision: Decision, otherwise: float | Floats = 0) -> Floats:
        column = self.decisions[:, decision.column]
        values = np.where(np.isnan(column), otherwise, column)
        return values.astype(np.intp) if decision.dimension == "count" else values

    @property
    def running(self) -> Ints:
        return self.decided(RUNNING)

    def families(self) -> Iterator[tuple[Family, Bools | slice]]:
        """Each family that is present, and its rows."""
        single = self.kind != MIXED
        if single.all():
            yield Family.SINGLE_TYPE, slice(None)
            return
        in_order, left_out = _IN_ORDER[self.strategy], self.count == 0
        members = single, ~(single | in_order | left_out), in_order, left_out
        for family, rows in zip(Family, members, strict=True):
            if rows.any():
                yield family, slice(None) if rows.all() else rows


def mixes(subsystem: Ints, strategy: Ints, counts: Ints) -> Builds:
    """One build for each row of `counts`, with nothing decided."""
    return Builds(
        subsystem=subsystem,
        kind=np.full(len(counts), MIXED),
        strategy=strategy,
        count=counts.sum(axis=1, dtype=np.intp),
        mix=counts.astype(np.uint8),
        decisions=np.full((len(counts), len(DECISIONS)), np.nan),
    )


def builds_of(problem: Problem, starts: Ints, choices: Iterable[Choice]) -> Builds:
    """One row for each choice, which must already fit the problem. `starts` has each subsystem's first kind."""
    numbers = {subsystem.name: number for number, subsystem in enumerate(problem.subsystems)}
    rows, decisions, mixed = [], [], {}
    for row, choice in enumerate(choices):
        number = numbers[choice.name]
        counts = [choice.units.get(part.name, 0) for part in problem.subsystems[number].components]
        if len(choice.units) == 1:
            kind = starts[number] + counts.index(choice.count)
        else:
            kind, mixed[row] = MIXED, counts
        rows.append((number, kind, STRATEGIES[choice.strategy].number, choice.count))
        decisions.append([getattr(choice, each.field) for each in DECISIONS])
    mix = np.zeros((len(rows), max(map(len, mixed.values()), default=0)), dtype=np.uint8)
    for row, counts in mixed.items():
        mix[row, : len(counts)] = counts
    subsystem, kind, strategy, count = np.array(rows, dtype=np.intp).reshape(-1, 4).T.copy()
    decided = np.array(decisions, dtype=float).reshape(-1, len(DECISIONS))
    return Builds(subsystem=subsystem, kind=kind, strategy=strategy, count=count, mix=mix, decisions=decided)
