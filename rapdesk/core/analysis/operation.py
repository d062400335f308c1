"""Whether a system still works with certain units failed."""

from collections.abc import Collection

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.structure import BRIDGE_PATHS, NETWORK, Node
from rapdesk.core.model.wiring import Wiring


def survival(node: Node, subsystems: dict[str, Floats]) -> Floats:
    """How long a structure lasts, given how long each subsystem does: the best of its routes' weakest links."""
    if isinstance(node, str):
        return subsystems[node]
    members = np.array([survival(member, subsystems) for member in node.members])
    if node.kind == NETWORK:
        return _network_survival(node.wiring, members)
    if node.kind in ("bridge", "paths"):
        longest = np.zeros_like(members[0])
        for path in node.paths or BRIDGE_PATHS:
            longest = np.maximum(longest, members[list(path)].min(axis=0))
        return longest
    if node.kind == "k_of_n":
        return np.partition(members, -node.k, axis=0)[-node.k]
    return members.min(axis=0) if node.kind == "series" else members.max(axis=0)


def _network_survival(wiring: Wiring, blocks: Floats) -> Floats:
    """How long each block is both working and fed is passed along the links, until nothing changes."""
    fed, onward = np.zeros_like(blocks), wiring.neighbours(len(blocks))[1]
    fed[list(wiring.entries)] = blocks[list(wiring.entries)]
    pending = dict.fromkeys(wiring.entries)
    while pending:
        source = next(iter(pending))
        del pending[source]
        for target in onward[source]:
            through = np.minimum(fed[source], blocks[target])
            if (through > fed[target]).any():
                fed[target], pending[target] = np.maximum(fed[target], through), None
    return fed[list(wiring.exits)].max(axis=0, initial=0)


def still_working(design: Evaluation, failed: Collection[tuple[str, int]]) -> tuple[bool, set[str]]:
    """Whether the system works, and the subsystems that do not, with these (subsystem, unit) failed."""
    down = {
        choice.name
        for subsystem, choice in zip(design.problem.subsystems, design.design.subsystems, strict=True)
        if choice.count - sum(name == choice.name for name, _ in failed) < subsystem.required
    }
    lasts = {name: np.array(float(name not in down)) for name in design.problem.subsystem_names}
    return bool(survival(design.problem.layout, lasts)), down
