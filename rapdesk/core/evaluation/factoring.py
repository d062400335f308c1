"""Finding the series and parallel parts hidden in a decision diagram, which the solvers handle far faster."""

import heapq
import random
from collections.abc import Iterable, Sequence

from rapdesk.core.evaluation.bdd import FAILS, WORKS, Builder
from rapdesk.core.evaluation.gate import Gate, joined
from rapdesk.core.limits import MAX_NESTING

_PRIME = 2**61 - 1
# The outcome that leaves the other members of a group to decide.
_NEUTRAL = {"series": WORKS, "parallel": FAILS}


def factored(builder: Builder, root: int, members: Sequence[int | Gate]) -> int | Gate:
    """The coherent function `root` as gates over `members`, one for each variable.

    Members that make no difference still have to be bought. They share a gate with one that does, because the
    solvers take a series with as many members as subsystems to be a plain chain.
    """
    if root == FAILS:
        return Gate("diagram", tuple(members), builder.layered(FAILS, range(len(members))))
    tested = {builder.parts(node)[0] for node in builder.below(root)}
    if idle := [member for at, member in enumerate(members) if at not in tested]:
        host, first = min(tested), Builder(1 + len(idle))
        carrier = Gate("diagram", (members[host], *idle), first.layered(first.variable(0)))
        members = [carrier if at == host else member for at, member in enumerate(members)]
    return _Factoring(builder, members).gate(root)


class _Factoring:
    def __init__(self, builder: Builder, members: Sequence[int | Gate]) -> None:
        self._builder = builder
        # Once a part is found, its first variable stands for the whole of it.
        self._members = list(members)

    def gate(self, root: int, depth: int = 0) -> int | Gate:
        builder = self._builder
        if builder.parts(root)[1:] == (WORKS, FAILS):
            return self._members[builder.parts(root)[0]]
        if depth < MAX_NESTING:
            kind, stages = self._stages(root)
            if len(stages) > 1:
                return joined(kind, [self.gate(stage, depth + 1) for stage in stages])
            if (simpler := self._with_twins_merged(root, depth)) is not None:
                return simpler
        variables = sorted({builder.parts(node)[0] for node in builder.below(root)})
        return Gate("diagram", tuple(self._members[at] for at in variables), builder.layered(root, variables))

    def _stages(self, root: int) -> tuple[str, list[int]]:
        """Cut the diagram at each node that all undecided cases pass, while the earlier ones all end alike."""
        builder, kind, stages = self._builder, "", []
        start, met, pending = root, {root}, [(builder.parts(root)[0], root)]
        outcomes: set[int] = set()
        while pending:
            node = heapq.heappop(pending)[1]
            if not pending and node != start and outcomes:
                found = "series" if FAILS in outcomes else "parallel"
                if kind not in ("", found):
                    break
                kind = found
                stages.append(self._rebuilt(start, {}, end=node, outcome=_NEUTRAL[kind]))
                start, outcomes = node, set()
            for branch in builder.parts(node)[1:]:
                if branch in (FAILS, WORKS):
                    outcomes.add(branch)
                elif branch not in met:
                    met.add(branch)
                    heapq.heappush(pending, (builder.parts(branch)[0], branch))
            if len(outcomes) > 1:
                break
        return kind, [*stages, start]

    def _with_twins_merged(self, root: int, depth: int) -> int | Gate | None:
        """Merge the variables that are in series or in parallel with each other, or with all the rest."""
        for kind, (whole, marks) in self._marks(root).items():
            twins: dict[int, list[int]] = {}
            for variable, mark in sorted(marks.items()):
                twins.setdefault(mark, []).append(variable)
            outer = twins.pop(whole, [])
            merged = {first: others for first, *others in twins.values() if others}
            dropped = [*outer, *(variable for others in merged.values() for variable in others)]
            if not dropped:
                continue
            rest = self._rebuilt(root, dict.fromkeys(dropped, _NEUTRAL[kind]))
            groups = {first: self._group(kind, [first, *others]) for first, others in merged.items()}
            # Equal marks are only strong evidence. Putting the parts together again is the proof.
            if self._group(kind, outer, self._rebuilt(rest, groups)) != root:
                continue
            for first, others in merged.items():
                self._members[first] = joined(kind, [self._members[at] for at in (first, *others)])
            inner = [] if rest == _NEUTRAL[kind] else [self.gate(rest, depth + 1)]
            return joined(kind, [*(self._members[at] for at in outer), *inner])
        return None

    def _group(self, kind: str, variables: Iterable[int], *rest: int) -> int:
        return self._builder.group(kind, [*map(self._builder.variable, variables), *rest])

    def _marks(self, root: int) -> dict[str, tuple[int, dict[int, int]]]:
        """For each kind, a mark of the whole and of each variable.

        Parts in series have the same p·∂R/∂p, and parts in parallel the same (1 − p)·∂R/∂p, whatever the chances.
        These are taken at arbitrary "chances" modulo a prime, where no rounding blurs an equality.
        """
        builder, draw = self._builder, random.Random(0)
        nodes = [(node, *builder.parts(node)) for node in builder.below(root)]
        chance = {variable: draw.randrange(2, _PRIME) for variable in sorted({each[1] for each in nodes})}
        works = {FAILS: 0, WORKS: 1}
        for node, variable, up, down in nodes:
            works[node] = (works[down] + chance[variable] * (works[up] - works[down])) % _PRIME
        reached, slope = dict.fromkeys(works, 0) | {root: 1}, dict.fromkeys(chance, 0)
        for node, variable, up, down in reversed(nodes):
            here = reached[node] % _PRIME
            slope[variable] += here * (works[up] - works[down])
            reached[up] += here * chance[variable]
            reached[down] += here * (1 - chance[variable])
        return {
            "series": (works[root], {at: chance[at] * slope[at] % _PRIME for at in slope}),
            "parallel": (
                (1 - works[root]) % _PRIME,
                {at: (1 - chance[at]) * slope[at] % _PRIME for at in slope},
            ),
        }

    def _rebuilt(self, root: int, functions: dict[int, int], end: int = WORKS, outcome: int = WORKS) -> int:
        """The diagram with `functions` in place of some variables, and `outcome` in place of the node `end`."""
        builder, new = self._builder, {FAILS: FAILS, WORKS: WORKS, end: outcome}
        for node in builder.below(root, end):
            variable, up, down = builder.parts(node)
            condition = functions[variable] if variable in functions else builder.variable(variable)
            new[node] = builder.choose(condition, new[up], new[down])
        return new[root]
