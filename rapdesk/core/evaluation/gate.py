"""A structure in the form that is evaluated: series and parallel gates, and diagrams for the rest."""

import itertools
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.bdd import Builder, Diagram
from rapdesk.core.log_loss import mirrored, reliability_of

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Gate:
    """Members (subsystems' numbers or further gates) joined in "series", in "parallel" or by a "diagram".

    Arrays of log losses have the subsystems on their first axis.
    """

    kind: str
    members: tuple["int | Gate", ...]
    diagram: Diagram | None = None
    paths: tuple[tuple[int, ...], ...] = ()

    @property
    def is_chain(self) -> bool:
        """Whether it is subsystems in series and nothing else, so that their log losses add up."""
        return self.kind == "series" and not any(isinstance(member, Gate) for member in self.members)

    def log_loss(self, log_losses: Floats) -> Floats:
        return self.combine(self._member_log_losses(log_losses))

    def combine(self, members: Floats) -> Floats:
        """The gate's log loss from its members'."""
        if self.diagram:
            flat = members.reshape(len(members), -1)
            parts = [
                self.diagram.log_loss(flat[:, batch])
                for batch in batches(flat.shape[1], _CELLS_AT_ONCE // self.diagram.width)
            ]
            return np.concatenate([np.empty(0), *parts]).reshape(members.shape[1:])
        return members.sum(axis=0) if self.kind == "series" else mirrored(mirrored(members).sum(axis=0))

    def importance(self, log_losses: Floats) -> Floats:
        """Birnbaum's importance: the derivative of the gate's reliability by each subsystem's."""
        importance = np.zeros_like(log_losses)
        self._spread_importance(log_losses, np.ones(log_losses.shape[1:]), importance)
        return importance

    def layered(self) -> tuple[Diagram, list[int]]:
        """One diagram for all the gates, and the subsystem of each of its layers."""
        order = self._subsystems()
        builder, layers = Builder(len(order)), itertools.count()

        def function(part: int | Gate) -> int:
            if not isinstance(part, Gate):
                return builder.variable(next(layers))
            members = [function(member) for member in part.members]
            return (
                builder.composed(part.diagram, members) if part.diagram else builder.group(part.kind, members)
            )

        return builder.layered(function(self)), order

    def _subsystems(self) -> list[int]:
        parts = (each._subsystems() if isinstance(each, Gate) else [each] for each in self.members)
        return list(itertools.chain.from_iterable(parts))

    @cached_property
    def _leaves(self) -> Ints:
        return np.array([member if isinstance(member, int) else 0 for member in self.members])

    @cached_property
    def _shape(self) -> Hashable:
        """Equal for gates that join their members in the same way, if all are subsystems."""
        if any(isinstance(member, Gate) for member in self.members):
            return self
        links = [*self.diagram.up, *self.diagram.down] if self.diagram else []
        return self.kind, len(self.members), *(each.tobytes() for each in links)

    @cached_property
    def _families(self) -> list[tuple[list[int], "Gate", Ints | None]]:
        """The member gates by shape, so that a row of 250 pairs is one array operation.

        Each has their places, one of them, and their subsystems as [member, gate], if it has only subsystems.
        """
        alike: dict[Hashable, dict[int, Gate]] = {}
        for place, member in enumerate(self.members):
            if isinstance(member, Gate):
                alike.setdefault(member._shape, {})[place] = member
        return [
            (
                list(gates),
                first,
                None if shape is first else np.array([each._leaves for each in gates.values()]).T,
            )
            for shape, gates in alike.items()
            for first in [next(iter(gates.values()))]
        ]

    def _member_log_losses(self, log_losses: Floats) -> Floats:
        members = log_losses[self._leaves]
        for places, gate, leaves in self._families:
            members[places] = (
                gate.log_loss(log_losses) if leaves is None else gate.combine(log_losses[leaves])
            )
        return members

    def _local_importance(self, members: Floats) -> Floats:
        if self.diagram:
            return self.diagram.importance(members)
        additive = members if self.kind == "series" else mirrored(members)
        return reliability_of(additive.sum(axis=0) - additive)

    def _spread_importance(self, log_losses: Floats, own: Floats, importance: Floats) -> None:
        shares = self._local_importance(self._member_log_losses(log_losses)) * own
        places = [place for place, member in enumerate(self.members) if isinstance(member, int)]
        importance[self._leaves[places]] = shares[places]
        for places, gate, leaves in self._families:
            if leaves is None:
                gate._spread_importance(log_losses, shares[places[0]], importance)
            else:
                importance[leaves] = gate._local_importance(log_losses[leaves]) * shares[places]


def joined(kind: str, members: Iterable[int | Gate]) -> int | Gate:
    """Members in series or in parallel, without needless nesting."""
    flat: list[int | Gate] = []
    for member in members:
        flat += member.members if isinstance(member, Gate) and member.kind == kind else [member]
    return flat[0] if len(flat) == 1 else Gate(kind, tuple(flat))
