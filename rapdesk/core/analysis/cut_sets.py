"""Minimal cut sets: the smallest sets of subsystems whose failing together stops the system.

They are those of the system as built: a subsystem that is left out is gone, and so is every route through it.
"""

import heapq
import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache, reduce
from itertools import count
from typing import TypeAlias

import numpy as np

from rapdesk.core.analysis.operation import left_out_of
from rapdesk.core.arrays import Floats, Steps
from rapdesk.core.evaluation.bdd import FAILS, ROOT, WORKS, Builder, Diagram
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.evaluation.factoring import factored
from rapdesk.core.evaluation.gate import Gate, joined
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.problem import Problem

# -ln of the chance, which adds up and cannot underflow, and the subsystems' numbers. Lists are most likely first.
_Cut: TypeAlias = tuple[float, tuple[int, ...]]
_LEAST_CHANCE = 1e-300


@dataclass(frozen=True)
class CutSet:
    """`chance` is that of all its subsystems being down. The shares of all cut sets, listed or not, add up to 1."""

    subsystems: tuple[str, ...]
    chance: float
    share: float


@dataclass(frozen=True)
class CutSets:
    likeliest: list[CutSet]
    total: int


def cut_sets(design: Evaluation, most: int = 50) -> Steps[CutSets]:
    """The `most` likely cut sets. A structure with too intricate a family of them raises RapDeskError."""
    system, names = _as_built(design.problem, left_out_of(design)), design.problem.subsystem_names
    if system is None:
        return CutSets([], 0)
    fails, weights = unreliability_of(design.options.log_loss), design.single.evaluator.weights
    ranking = fails @ weights
    found = yield from _likeliest(system, (-np.log(np.maximum(ranking, _LEAST_CHANCE))).tolist(), most)
    whole = float(_summed(system, fails) @ weights)
    chances = [(float(fails[list(cut)].prod(axis=0) @ weights), sorted(cut)) for _, cut in found]
    likeliest = [
        CutSet(tuple(names[number] for number in cut), chance, chance / whole if whole else 0.0)
        for chance, cut in sorted(chances, key=lambda each: (-each[0], len(each[1]), each[1]))
    ]
    return CutSets(likeliest, int(_summed(system, np.ones((len(names), 1), dtype=object))[0]))


def single_points(problem: Problem, left_out: Collection[str] = ()) -> list[str]:
    """The subsystems that stop the system on their own, however well the others work."""
    system = _as_built(problem, left_out)
    if system is None:
        return []
    critical = Gate("series", (system,)).importance(np.zeros((len(problem.subsystems), 1)))[:, 0] > 0.5
    return [name for name, alone in zip(problem.subsystem_names, critical, strict=True) if alone]


def idle_subsystems(problem: Problem, left_out: Collection[str] = ()) -> list[str]:
    """The subsystems that are built but in no cut set: the system works or fails whatever they do."""
    system = _as_built(problem, left_out)
    influential = set() if system is None else _influential(system)
    names = enumerate(problem.subsystem_names)
    return [name for number, name in names if number not in influential and name not in left_out]


def _as_built(problem: Problem, left_out: Collection[str]) -> int | Gate | None:
    gone = frozenset(number for number, name in enumerate(problem.subsystem_names) if name in left_out)
    return _without(compile_system(problem), gone) if gone else compile_system(problem)


@lru_cache(maxsize=64)
def _without(part: int | Gate, gone: frozenset[int]) -> int | Gate | None:
    """With these subsystems always down. None if it can then never work."""
    if isinstance(part, int):
        return None if part in gone else part
    members = tuple(_without(member, gone) for member in part.members)
    if members == part.members:
        return part
    kept = [member for member in members if member is not None]
    if not part.diagram:
        can_work = len(kept) == len(members) if part.kind == "series" else bool(kept)
        return joined(part.kind, kept) if can_work else None
    builder = Builder(len(kept))
    variables = map(builder.variable, count())
    root = builder.composed(part.diagram, [FAILS if each is None else next(variables) for each in members])
    return None if root == FAILS else factored(builder, root, kept)


def _influential(part: int | Gate) -> set[int]:
    if isinstance(part, int):
        return {part}
    members: Sequence[int | Gate] = part.members
    if diagram := part.diagram:
        members = [
            each
            for each, up, down in zip(members, diagram.up, diagram.down, strict=True)
            if (up != down).any()
        ]
    return set().union(*map(_influential, members))


@lru_cache(maxsize=64)
def _family(gate: Gate) -> Diagram:
    """A diagram that ends in WORKS exactly when the failed members are a minimal cut set.

    With a member failed, the rest must be a minimal cut set of what is left, and no cut set had it worked.
    """
    assert gate.diagram
    builder = Builder(len(gate.members))
    works, minimal = [FAILS, WORKS], [WORKS, FAILS]
    for layer in reversed(range(len(gate.members))):
        links = list(zip(gate.diagram.up[layer].tolist(), gate.diagram.down[layer].tolist(), strict=True))
        minimal = [
            builder.node(layer, minimal[up], builder.both(minimal[down], works[up])) for up, down in links
        ]
        works = [builder.node(layer, works[up], works[down]) for up, down in links]
    return builder.layered(minimal[ROOT])


def _summed(part: int | Gate, fails: Floats) -> Floats:
    """The sum over all cut sets of the product of their subsystems' rows."""
    if isinstance(part, int):
        return fails[part]
    members = [_summed(member, fails) for member in part.members]
    if not part.diagram:
        return np.sum(members, axis=0) if part.kind == "series" else np.prod(members, axis=0)
    family = _family(part)
    sums = np.array([[0], [1]], dtype=fails.dtype)
    for member, up, down in zip(members[::-1], family.up[::-1], family.down[::-1], strict=True):
        sums = sums[up] + member * sums[down]
    return sums[ROOT]


def _likeliest(part: int | Gate, rarity: list[float], most: int) -> Steps[list[_Cut]]:
    if isinstance(part, int):
        return [(rarity[part], (part,))]
    members = []
    for member in part.members:
        members.append((yield from _likeliest(member, rarity, most)))
    yield None
    if part.diagram:
        return (yield from _best_routes(_family(part), members, most))
    if part.kind == "series":
        return heapq.nsmallest(most, (cut for cuts in members for cut in cuts))

    def paired(first: list[_Cut], second: list[_Cut]) -> list[_Cut]:
        # The pair of places (i, j) is beaten by i × j - 1 others, so few pairs need looking at.
        pairs = ((a + b, x + y) for at, (a, x) in enumerate(first) for b, y in second[: most // (at + 1)])
        return heapq.nsmallest(most, pairs)

    return reduce(paired, members)


def _best_routes(family: Diagram, members: list[list[_Cut]], most: int) -> Steps[list[_Cut]]:
    """The shortest routes through the diagram, where a failed member is as long as one of its own cut sets."""
    rest = [np.array([math.inf, 0.0])]
    for cuts, up, down in zip(members[::-1], family.up[::-1], family.down[::-1], strict=True):
        rest.append(np.minimum(rest[-1][up], rest[-1][down] + (cuts[0][0] if cuts else math.inf)))
    rest.reverse()
    found: list[_Cut] = []
    # Each route taken follows the best way on, and leaves every other turning for later.
    turn = count()
    turnings: list[tuple[float, int, int, int, _Cut]] = [(rest[0][ROOT], next(turn), 0, ROOT, (0.0, ()))]
    while turnings and len(found) < most and turnings[0][0] < math.inf:
        _, _, start, node, (length, cut) = heapq.heappop(turnings)
        for layer in range(start, len(members)):
            up, down = family.up[layer][node], family.down[layer][node]
            ways = [(up, length, cut), *((down, length + more, cut + own) for more, own in members[layer])]
            best, *others = sorted(
                (so_far + rest[layer + 1][end], next(turn), layer + 1, end, (so_far, taken))
                for end, so_far, taken in ways
                if rest[layer + 1][end] < math.inf
            )
            for other in others:
                heapq.heappush(turnings, other)
            node, (length, cut) = best[3:]
        found.append((length, cut))
        yield None
    return found
