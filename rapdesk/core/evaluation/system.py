"""Compiling a structure into gates, in which every subsystem has exactly one place."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from rapdesk.core.evaluation.bdd import Builder, Diagram, k_of_n_diagram, paths_diagram
from rapdesk.core.evaluation.factoring import factored
from rapdesk.core.evaluation.gate import Gate, joined
from rapdesk.core.evaluation.network_bdd import network_function
from rapdesk.core.model.modules import simplified
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import BRIDGE_PATHS, NETWORK, Group, Node, names_in


def compile_system(problem: Problem) -> Gate:
    return compile_structure(problem.layout, tuple(problem.subsystem_names))


@lru_cache(maxsize=8)
def compile_structure(layout: Node, names: tuple[str, ...]) -> Gate:
    root = _gate(simplified(layout), {name: number for number, name in enumerate(names)})
    return root if isinstance(root, Gate) else Gate("series", (root,))


def _gate(node: Node, numbers: dict[str, int]) -> int | Gate:
    """For a part that shares no subsystem with the rest of the system."""
    if isinstance(node, str):
        return numbers[node]
    clusters = _clusters(node.members)
    if node.kind in ("series", "parallel") and len(clusters) > 1:
        parts = (each[0] if len(each) == 1 else Group(node.kind, tuple(each)) for each in clusters)
        return joined(node.kind, [_gate(part, numbers) for part in parts])
    if len(clusters) < len(node.members):
        return _gate_with_mirrors(node, numbers)
    members = tuple(_gate(member, numbers) for member in node.members)
    if node.kind == NETWORK:
        builder, root, order = network_function(node.wiring, len(members))
        return factored(builder, root, [members[block] for block in order])
    return Gate("diagram", members, _diagram(node), _paths(node))


def _paths(group: Group) -> tuple[tuple[int, ...], ...]:
    return BRIDGE_PATHS if group.kind == "bridge" else group.paths


def _diagram(group: Group) -> Diagram:
    size = len(group.members)
    return k_of_n_diagram(group.k, size) if group.kind == "k_of_n" else paths_diagram(_paths(group), size)


def _clusters(members: Sequence[Node]) -> list[list[Node]]:
    """The members in sets that share no subsystem. Within a set, those that share one stand close together."""
    names = [[member] if isinstance(member, str) else list(names_in(member)) for member in members]
    holders: dict[str, list[int]] = {}
    for place, held in enumerate(names):
        for name in held:
            holders.setdefault(name, []).append(place)
    clusters, placed = [], set()
    for first in range(len(members)):
        cluster, pending = [], [first]
        while pending:
            if (place := pending.pop()) not in placed:
                placed.add(place)
                cluster.append(members[place])
                pending += reversed([other for name in names[place] for other in holders.pop(name, ())])
        if cluster:
            clusters.append(cluster)
    return clusters


def _gate_with_mirrors(group: Group, numbers: dict[str, int]) -> int | Gate:
    """One diagram, whose variables are the mirrored subsystems and the largest parts that stand alone."""
    places = Counter(names_in(group))
    builder = Builder(len(places))
    variables: dict[Node, int] = {}

    def function(node: Node) -> int:
        if isinstance(node, str) or (node is not group and Counter(names_in(node)).items() <= places.items()):
            return builder.variable(variables.setdefault(node, len(variables)))
        if node.kind == NETWORK:
            own, root, order = network_function(node.wiring, len(node.members))
            return builder.composed(own.layered(root), [function(node.members[block]) for block in order])
        if node.kind not in ("series", "parallel"):
            return builder.composed(_diagram(node), [function(member) for member in node.members])
        return builder.group(
            node.kind, [function(each) for cluster in _clusters(node.members) for each in cluster]
        )

    root = function(group)
    return factored(builder, root, [_gate(part, numbers) for part in variables])
