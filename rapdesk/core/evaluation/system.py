"""The structure compiled for evaluation: series and parallel gates, and diagrams for the rest."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from rapdesk.core.arrays import Floats, Ints, batches
from rapdesk.core.evaluation.diagram import Diagram, k_of_n_diagram, paths_diagram
from rapdesk.core.evaluation.hazard import mirrored, reliability_of
from rapdesk.core.model.modules import simplified
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import BRIDGE_PATHS, Node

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


def compile_system(problem: Problem) -> Gate:
    return _compiled(problem.layout, tuple(problem.subsystem_names))


@lru_cache(maxsize=8)
def _compiled(layout: Node, names: tuple[str, ...]) -> Gate:
    root = _gate(simplified(layout), {name: number for number, name in enumerate(names)})
    return root if isinstance(root, Gate) else Gate("series", (root,))


def _gate(node: Node, numbers: dict[str, int]) -> int | Gate:
    if isinstance(node, str):
        return numbers[node]
    members = tuple(_gate(member, numbers) for member in node.members)
    if node.kind in ("series", "parallel"):
        return Gate(node.kind, members)
    if node.kind == "k_of_n":
        return Gate("diagram", members, k_of_n_diagram(node.k, len(members)))
    paths = BRIDGE_PATHS if node.kind == "bridge" else node.paths
    return Gate("diagram", members, paths_diagram(paths, len(members)), paths)
