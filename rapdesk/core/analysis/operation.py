"""Whether a system still works with certain units failed."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice, roles
from rapdesk.core.model.structure import BRIDGE_PATHS, NETWORK, Node
from rapdesk.core.model.subsystem import Subsystem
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
    onward = wiring.neighbours(len(blocks))[1]
    # No route outlasts its best block, so a junction that lasts as long is never the weakest link.
    blocks = np.array([*blocks, *[blocks.max(axis=0)] * len(wiring.junctions)])
    fed = np.zeros_like(blocks)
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


class Operation(NamedTuple):
    """`roles` has those of each unit in the subsystems with a failure: "failed", or as in a design."""

    works: bool
    down: set[str]
    roles: dict[str, list[str]]


def operation(design: Evaluation, failed: Collection[tuple[str, int]], load: float = 1.0) -> Operation:
    """The state of the system with these (subsystem, unit) failed, if every switchover succeeds."""
    down, changed = set(), {}
    absent = left_out_of(design)
    for subsystem, choice in zip(design.problem.subsystems, design.design.subsystems, strict=True):
        if lost := {unit for name, unit in failed if name == choice.name and name not in absent}:
            changed[choice.name], works = _taken_over(subsystem, choice, lost, load)
            if not works:
                down.add(choice.name)
    lasts = {
        name: np.array(float(name not in down and name not in absent))
        for name in design.problem.subsystem_names
    }
    return Operation(bool(survival(design.problem.layout, lasts)), down, changed)


def left_out_of(design: Evaluation) -> set[str]:
    return {choice.name for choice in design.design.subsystems if choice.is_left_out}


def highest_load(design: Evaluation, failed: Collection[tuple[str, int]]) -> float:
    """The highest load of the profile that the system carries with these units failed; 0 if none."""
    return max((load for load in design.problem.loads if operation(design, failed, load).works), default=0.0)


def without_spares(design: Evaluation) -> set[str]:
    """The subsystems that the failure of some one unit stops, at full load."""
    return {
        choice.name
        for subsystem, choice in zip(design.problem.subsystems, design.design.subsystems, strict=True)
        if not all(
            _is_enough(subsystem, choice, choice.units | {part: count - 1})
            for part, count in choice.units.items()
        )
    }


def stopped_by_a_shock(design: Evaluation) -> set[str]:
    """The subsystems that one common cause stops, by failing every unit of one type."""
    return {
        choice.name
        for subsystem, choice in zip(design.problem.subsystems, design.design.subsystems, strict=True)
        if subsystem.common_cause
        and not all(_is_enough(subsystem, choice, choice.units | {part: 0}) for part in choice.units)
    }


def _taken_over(subsystem: Subsystem, choice: Choice, lost: set[int], load: float) -> tuple[list[str], bool]:
    """Spares step in, in their order, until enough units run."""
    units = [
        (part, "failed" if unit in lost else role)
        for unit, (part, role) in enumerate(roles(subsystem, choice, load))
    ]
    running = Counter(part for part, role in units if role == "running")
    for unit, (part, role) in enumerate(units):
        if role not in ("running", "failed") and not _is_enough(subsystem, choice, running, load):
            units[unit] = part, "running"
            running[part] += 1
    return [role for _, role in units], _is_enough(subsystem, choice, running, load)


def _is_enough(subsystem: Subsystem, choice: Choice, units: Mapping[str, int], load: float = 1.0) -> bool:
    return sum(units.values()) >= choice.required if choice.required else subsystem.works_with(units, load)
