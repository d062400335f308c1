"""A drawing in plain sentences: what it still lacks, and what is selected in it."""

from collections.abc import Iterable, Sequence

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.completeness import require_complete
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.sketching.conversion import node_of
from rapdesk.core.model.sketching.sketch import Sketch, Wire
from rapdesk.core.model.structure import NETWORK, Group, Node, groups_in, names_in
from rapdesk.text.labels import all_listed, listed

_MOST_NAMED = 5


def missing_links(problem: Problem) -> list[str]:
    """One sentence for each kind of loose end; none if every block lies on a route."""
    return [sentence for network in _networks(problem) for sentence in _loose_ends(network)]


def require_route(problem: Problem) -> None:
    """Refuse empty figures, and a drawing through which nothing can pass: every design of it fails alike."""
    require_complete(problem)
    for network in _networks(problem):
        if not network.wiring.has_route(len(network.members)):
            raise RapDeskError(f"structure: no route leads from In to Out. {' '.join(_loose_ends(network))}")


def selection_text(sketch: Sketch, blocks: Sequence[int], wire: Wire | None) -> str:
    """For a screen reader, which cannot follow the lines."""

    def name(block: int) -> str:
        home = sketch.homes[block]
        if block in home.junctions:
            return f"junction {home.junctions[block].label}"
        if block in home.parts:
            return _name(node_of(home.parts[block]))
        return "In" if block == home.start else "Out"

    def names(some: Iterable[int]) -> str:
        return listed([name(block) for block in sorted(some)], _MOST_NAMED) or "nothing"

    if wire:
        return f"{'Two-way link' if wire.two_way else 'Link'} from {names(wire.sources)} to {names(wire.targets)}."
    if len(blocks) != 1:
        return f"Selected: {names(blocks)}."
    home = sketch.homes[blocks[0]]
    feeders, fed = names(home.before[blocks[0]]), names(home.after[blocks[0]])
    return f"Selected: {names(blocks)}, fed by {feeders} and feeding {fed}."


def _networks(problem: Problem) -> list[Group]:
    return [group for group in groups_in(problem.structure or "") if group.kind == NETWORK]


def _loose_ends(network: Group) -> list[str]:
    wiring = network.wiring
    terminals = {
        "Nothing is linked to In. Link it to the first block.": wiring.entries,
        "Nothing is linked to Out. Link the last block to it.": wiring.exits,
    }
    if unlinked := [sentence for sentence, blocks in terminals.items() if not blocks]:
        return unlinked
    unfed, dead_ends = wiring.loose_ends(len(network.members))
    return [
        sentence.format(_listed(network, blocks), it="it" if len(blocks) == 1 else "them")
        for sentence, blocks in (
            ("No route passes through {}. Link {it} in, or delete {it}.", unfed & dead_ends),
            ("Nothing leads from In to {}. Add a link into {it}.", unfed - dead_ends),
            ("Nothing leads from {} to Out. Add a link out of {it}.", dead_ends - unfed),
        )
        if blocks
    ]


def _listed(network: Group, blocks: Iterable[int]) -> str:
    names = [_name(network.members[block]) for block in sorted(blocks)]
    return all_listed(names) if len(names) <= _MOST_NAMED + 1 else listed(names, _MOST_NAMED)


def _name(node: Node) -> str:
    return quoted(node) if isinstance(node, str) else f"the group of {quoted(next(names_in(node)))}"
