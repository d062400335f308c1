"""A structure in the form that is evaluated: series and parallel gates, and diagrams for the rest."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.diagram import Diagram
from rapdesk.core.evaluation.hazard import mirrored, reliability_of

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Gate:
    """Members (subsystems' numbers or further gates) joined in "series", in "parallel" or by a "diagram".

    Arrays of hazards have the subsystems on their first axis.
    """

    kind: str
    members: tuple["int | Gate", ...]
    diagram: Diagram | None = None
    paths: tuple[tuple[int, ...], ...] = ()

    def hazard(self, hazards: Floats) -> Floats:
        return self.combine(self._member_hazards(hazards))

    def combine(self, members: Floats) -> Floats:
        """The gate's hazard from its members'."""
        if self.diagram:
            flat = members.reshape(len(members), -1)
            parts = [
                self.diagram.hazard(flat[:, batch])
                for batch in batches(flat.shape[1], _CELLS_AT_ONCE // self.diagram.width)
            ]
            return np.concatenate([np.empty(0), *parts]).reshape(members.shape[1:])
        return members.sum(axis=0) if self.kind == "series" else mirrored(mirrored(members).sum(axis=0))

    def importance(self, hazards: Floats) -> Floats:
        """Birnbaum's importance: the derivative of the gate's reliability by each subsystem's."""
        importance = np.zeros_like(hazards)
        self._spread_importance(hazards, np.ones(hazards.shape[1:]), importance)
        return importance

    @cached_property
    def _leaves(self) -> Ints:
        return np.array([member if isinstance(member, int) else 0 for member in self.members])

    @cached_property
    def _gates(self) -> list[tuple[int, "Gate"]]:
        return [(place, member) for place, member in enumerate(self.members) if isinstance(member, Gate)]

    def _member_hazards(self, hazards: Floats) -> Floats:
        members = hazards[self._leaves]
        for place, gate in self._gates:
            members[place] = gate.hazard(hazards)
        return members

    def _spread_importance(self, hazards: Floats, own: Floats, importance: Floats) -> None:
        members = self._member_hazards(hazards)
        if self.diagram:
            local = self.diagram.importance(members)
        else:
            additive = members if self.kind == "series" else mirrored(members)
            local = reliability_of(additive.sum(axis=0) - additive)
        for member, share in zip(self.members, local * own, strict=True):
            if isinstance(member, Gate):
                member._spread_importance(hazards, share, importance)
            else:
                importance[member] = share


def joined(kind: str, members: Iterable[int | Gate]) -> int | Gate:
    """Members in series or in parallel, without needless nesting."""
    flat: list[int | Gate] = []
    for member in members:
        flat += member.members if isinstance(member, Gate) and member.kind == kind else [member]
    return flat[0] if len(flat) == 1 else Gate(kind, tuple(flat))
