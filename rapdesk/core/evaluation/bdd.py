"""Binary decision diagrams in layers, so that evaluation is one array operation a variable."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core.arrays import Floats, Ints
from rapdesk.core.errors import RapDeskError
from rapdesk.core.log_loss import log_loss_of, reliability_of, unreliability_of

FAILS, WORKS, ROOT = 0, 1, 2
_MOST_STEPS = 600_000
_MOST_CELLS = 8_000_000


class TooIntricateError(RapDeskError):
    def __init__(self) -> None:
        super().__init__(
            "structure: it is too intricate to evaluate exactly, since too many routes cross. Remove some links or "
            "mirrors, describe part of the system as series, parallel or k_of_n groups, or list subsystems that "
            "share paths next to each other."
        )


@dataclass(frozen=True)
class Diagram:
    """Node i of layer v leads to `up[v][i]` of the next layer if variable v works, else to `down[v][i]`.

    Every layer starts with FAILS and WORKS. The first layer also has ROOT; the one past the last has no more.
    """

    up: list[Ints]
    down: list[Ints]

    @property
    def width(self) -> int:
        return max(map(len, self.up))

    def log_loss(self, log_losses: Floats) -> Floats:
        """The log loss of the whole, with one variable a row of `log_losses`."""
        fails = self._chances(log_losses, FAILS)[0][ROOT]
        works = self._chances(log_losses, WORKS)[0][ROOT] if fails.max(initial=0) > 0.99 else 1 - fails
        return log_loss_of(works, fails)

    def importance(self, log_losses: Floats) -> Floats:
        """The derivative of the whole's reliability by each variable's."""
        fails = self._chances(log_losses, FAILS, every_layer=True)
        reached = np.zeros_like(fails[0])
        reached[ROOT] = 1
        importance = np.empty_like(log_losses)
        for layer, (up, down) in enumerate(zip(self.up, self.down, strict=True)):
            importance[layer] = (reached * (fails[layer + 1][down] - fails[layer + 1][up])).sum(axis=0)
            following = np.zeros_like(fails[layer + 1])
            works, broken = reliability_of(log_losses[layer]), unreliability_of(log_losses[layer])
            np.add.at(following, up[ROOT:], reached[ROOT:] * works)
            np.add.at(following, down[ROOT:], reached[ROOT:] * broken)
            reached = following
        return np.maximum(importance, 0)

    def _chances(self, log_losses: Floats, outcome: int, every_layer: bool = False) -> list[Floats]:
        """From each node of the first layer, or of every layer, the chance of ending in `outcome`."""
        works, fails = reliability_of(log_losses), unreliability_of(log_losses)
        chance = np.zeros((2, *log_losses.shape[1:]))
        chance[outcome] = 1
        layers = [chance]
        for layer in reversed(range(len(self.up))):
            chance = works[layer] * chance[self.up[layer]] + fails[layer] * chance[self.down[layer]]
            layers = [chance, *layers] if every_layer else [chance]
        return layers


def k_of_n_diagram(k: int, n: int) -> Diagram:
    """A node is the number of working members still needed."""
    up: list[Ints] = []
    down: list[Ints] = []
    for layer in range(n):
        needed = np.arange(max(1, k - layer), min(k, n - layer) + 1, dtype=np.int32)
        for links, left in ((up, needed - 1), (down, needed)):
            node = np.where(
                left == 0, WORKS, np.where(left >= n - layer, FAILS, ROOT + left - max(1, k - layer - 1))
            )
            links.append(np.concatenate([[FAILS, WORKS], node]).astype(np.int32))
    return Diagram(up, down)


def paths_diagram(paths: Sequence[Sequence[int]], variables: int) -> Diagram:
    builder = Builder(variables)
    terms = []
    for path in sorted(sorted(path) for path in paths):
        term = WORKS
        for variable in reversed(path):
            term = builder.node(variable, term, FAILS)
        terms.append(term)
    while len(terms) > 1:
        terms = [
            builder.either(terms[place], terms[min(place + 1, len(terms) - 1)])
            for place in range(0, len(terms), 2)
        ]
    return builder.layered(terms[0])


class Builder:
    """A reduced diagram under construction, within a budget of work."""

    def __init__(self, variables: int) -> None:
        self._variables = variables
        self._nodes = [(variables, FAILS, FAILS), (variables, WORKS, WORKS)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._results: dict[int, dict[tuple[int, int], int]] = {FAILS: {}, WORKS: {}}
        self._steps = 0

    def node(self, variable: int, up: int, down: int) -> int:
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise TooIntricateError
        if up == down:
            return up
        number = self._numbers.setdefault((variable, up, down), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append((variable, up, down))
        return number

    def variable(self, variable: int) -> int:
        return self.node(variable, WORKS, FAILS)

    def parts(self, node: int) -> tuple[int, int, int]:
        """The variable that a node tests, and where it leads if that works and if it fails."""
        return self._nodes[node]

    def either(self, first: int, second: int) -> int:
        return self._combined(first, second, decisive=WORKS)

    def both(self, first: int, second: int) -> int:
        return self._combined(first, second, decisive=FAILS)

    def group(self, kind: str, members: Sequence[int]) -> int:
        """Functions in "series" or in "parallel". It is quickest if their variables come in order."""
        join, whole = (self.both, WORKS) if kind == "series" else (self.either, FAILS)
        for member in reversed(members):
            whole = join(member, whole)
        return whole

    def choose(self, condition: int, up: int, down: int) -> int:
        """`up` where the condition works, otherwise `down`, which must never work without `up`."""
        return self.either(self.both(condition, up), down)

    def composed(self, diagram: Diagram, members: Sequence[int]) -> int:
        """The diagram of a coherent structure, with a function in place of each of its variables."""
        ends = [FAILS, WORKS]
        for member, ups, downs in zip(members[::-1], diagram.up[::-1], diagram.down[::-1], strict=True):
            ends = [self.choose(member, ends[up], ends[down]) for up, down in zip(ups, downs, strict=True)]
        return ends[ROOT]

    def below(self, root: int, end: int = WORKS) -> list[int]:
        """The nodes from the root down to, but without, `end` and the outcomes. Each comes after its branches."""
        seen, pending = {FAILS, WORKS, end}, [root]
        while pending:
            if (node := pending.pop()) not in seen:
                seen.add(node)
                pending += self._nodes[node][1:]
        return sorted(seen - {FAILS, WORKS, end})

    def layered(self, root: int, variables: Iterable[int] | None = None) -> Diagram:
        """A layer for every variable, or for these, which must include all that the function tests."""
        layer, cells = [FAILS, WORKS, root], 0
        up, down = [], []
        for variable in range(self._variables) if variables is None else variables:
            places = {FAILS: FAILS, WORKS: WORKS}
            links = np.array(
                [
                    [places.setdefault(end, len(places)) for end in self._branches(node, variable)]
                    for node in layer
                ]
            )
            up.append(links[:, 0])
            down.append(links[:, 1])
            layer = list(places)
            cells += len(layer)
            if cells > _MOST_CELLS:
                raise TooIntricateError
        return Diagram(up, down)

    def _branches(self, node: int, variable: int) -> tuple[int, int]:
        tested, up, down = self._nodes[node]
        return (up, down) if tested == variable else (node, node)

    def _combined(self, first: int, second: int, decisive: int) -> int:
        """Where either function has the `decisive` outcome, so has the result.

        A stack stands in for recursion thousands of variables deep.
        """
        known, idle = self._results[decisive], FAILS + WORKS - decisive

        def result(left: int, right: int) -> int | None:
            if left == decisive or right in (idle, left):
                return left
            return right if right == decisive or left == idle else known.get((left, right))

        pending = [(first, second)]
        while (combined := result(first, second)) is None:
            left, right = pending[-1]
            variable = min(self._nodes[left][0], self._nodes[right][0])
            (left_up, left_down), (right_up, right_down) = (
                self._branches(left, variable),
                self._branches(right, variable),
            )
            if (up := result(left_up, right_up)) is None:
                pending.append((left_up, right_up))
            elif (down := result(left_down, right_down)) is None:
                pending.append((left_down, right_down))
            else:
                known[pending.pop()] = self.node(variable, up, down)
        return combined
