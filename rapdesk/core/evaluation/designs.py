"""Evaluated designs: a compact set of them, and one in full."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator, Figures, hazard_limit
from rapdesk.core.evaluation.options import Options, at_levels, options_of
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.hazard import crisp, reliability_of, unreliability_of
from rapdesk.core.model.design import Choice, Design, fitted_design
from rapdesk.core.model.problem import COUNT, ENTROPY, RELIABILITY, Problem


@dataclass(frozen=True, eq=False)
class DesignSet:
    """Designs of one problem, held as rows of an option table."""

    evaluator: Evaluator
    picks: Ints
    levels: Floats | None = None
    _latest: dict[int, "Evaluation"] = field(default_factory=dict, init=False, repr=False)

    @classmethod
    def from_palette(cls, problem: Problem, choices: Sequence[Choice], picks: Ints) -> "DesignSet":
        catalogue = Catalogue(problem)
        return cls(
            Evaluator(catalogue, options_of(catalogue, choices)), picks.reshape(-1, len(problem.subsystems))
        )

    @classmethod
    def of(cls, problem: Problem, designs: Sequence[Design]) -> "DesignSet":
        choices = [choice for design in designs for choice in fitted_design(problem, design).subsystems]
        return cls.from_palette(problem, choices, np.arange(len(choices)))

    def __len__(self) -> int:
        return len(self.picks)

    def __getitem__(self, rows: Ints | Bools | slice) -> "DesignSet":
        return DesignSet(self.evaluator, self.picks[rows], None if self.levels is None else self.levels[rows])

    @property
    def problem(self) -> Problem:
        return self.evaluator.problem

    @cached_property
    def figures(self) -> Figures:
        return self.evaluator.figures(self.picks, self.levels, entropy=True)

    @cached_property
    def palette(self) -> list[Choice]:
        """Every row of the table as a choice. Meant for a compacted set."""
        options = self.evaluator.options
        return [options.choice(self.evaluator.catalogue, row) for row in range(len(options))]

    def compacted(self) -> "DesignSet":
        """The same designs on a table of just the options they use, tuned reliabilities included."""
        catalogue, options = self.evaluator.catalogue, self.evaluator.options
        if self.levels is None:
            used = np.zeros(len(options), dtype=bool)
            used[self.picks] = True
            return DesignSet(
                Evaluator(catalogue, options[used]), (np.cumsum(used, dtype=np.int32) - 1)[self.picks]
            )
        pairs = self.picks + 1j * np.where(options.adjustable[self.picks], self.levels, 0)
        distinct, picks = np.unique(pairs.ravel(), return_inverse=True)
        table = at_levels(catalogue, options[distinct.real.astype(np.intp)], distinct.imag)
        return DesignSet(Evaluator(catalogue, table), picks.reshape(self.picks.shape))

    def ordered(self) -> "DesignSet":
        """Best first by the first objective, then by the next."""
        order = np.lexsort(self.figures.losses()[::-1])
        ordered = self[order]
        ordered.__dict__["figures"] = self.figures[order]
        return ordered

    def design(self, row: int) -> Design:
        options, catalogue = self.evaluator.options, self.evaluator.catalogue
        picks = self.picks[row]
        levels = options.level[picks]
        if self.levels is not None:
            levels = np.where(options.adjustable[picks], self.levels[row], levels)
        return Design.of(options.choice(catalogue, *pair) for pair in zip(picks, levels, strict=True))

    def row_of(self, design: Design) -> int | None:
        """Where a design stands in a compacted set, if it is there."""
        if len(design.subsystems) != self.picks.shape[1]:
            return None
        options, catalogue = self.evaluator.options, self.evaluator.catalogue
        rows = np.arange(len(self))
        for number, choice in enumerate(design.subsystems):
            level = np.nan if choice.unit_reliability is None else choice.unit_reliability
            used = np.unique(self.picks[rows, number])
            used = used[
                (options.count[used] == choice.count) & np.isclose(options.level[used], level, 0, 0, True)
            ]
            rows = rows[
                np.isin(
                    self.picks[rows, number], [at for at in used if options.choice(catalogue, at) == choice]
                )
            ]
        return int(rows[0]) if len(rows) else None

    def evaluation(self, row: int) -> "Evaluation":
        evaluation = self._latest.get(row) or Evaluation(self[row : row + 1].compacted())
        self._latest.clear()
        self._latest[row] = evaluation
        return evaluation

    def to_data(self) -> list[dict[str, Any]]:
        """The designs as the command line prints them."""
        compact, problem = self.compacted(), self.problem
        choices = [choice.to_data() for choice in compact.palette]
        figures, names = self.figures, problem.resource_names
        reliability = figures.value(RELIABILITY)
        return [
            {
                "reliability": float(reliability[row]),
                "unreliability": float(figures.unreliability[row]),
                "feasible": bool(figures.feasible[row]),
                "resources": dict(zip(names, figures.use[row].tolist(), strict=True)),
                "entropy": dict(zip([COUNT, *names], figures.entropy[row].tolist(), strict=True)),
                **({"triangles": compact.triangles(row)} if problem.fuzzy_spread else {}),
                "subsystems": [choices[pick] for pick in picks],
            }
            for row, picks in enumerate(compact.picks.tolist())
        ]

    def triangles(self, row: int) -> dict[str, list[float]]:
        """The (low, middle, high) reliability and use of each resource. Meant for a compacted set."""
        catalogue, options = self.evaluator.catalogue, self.evaluator.options[self.picks[row]]
        use = np.tile(self.figures.use[row][:, None], 3)
        tuned = options[~np.isnan(options.level)]
        if len(tuned):
            arguments = tuned.kind, tuned.count, tuned.level
            use[catalogue.cost] += catalogue.tuning_cost(*arguments).sum(axis=0)
            use[catalogue.cost] -= catalogue.crisp_tuning_cost(*arguments).sum()
        reliability = reliability_of(self.figures.corners[row]) * np.ones(3)
        return {
            RELIABILITY: reliability.tolist(),
            **dict(zip(self.problem.resource_names, use.tolist(), strict=True)),
        }


class Evaluation:
    """One design and its figures."""

    def __init__(self, single: DesignSet) -> None:
        self.single = single
        self.problem = single.problem
        self.design = single.design(0)
        figures = single.figures
        self.reliability = float(figures.value(RELIABILITY)[0])
        self.unreliability = float(figures.unreliability[0])
        self.feasible = bool(figures.feasible[0])
        self.resources = dict(zip(self.problem.resource_names, figures.use[0].tolist(), strict=True))
        self.entropy = {name: self.value(ENTROPY + name) for name in (COUNT, *self.resources)}

    def value(self, measure: str) -> float:
        return float(self.single.figures.value(measure)[0])

    @cached_property
    def options(self) -> Options:
        """One row a subsystem."""
        return self.single.evaluator.options[self.single.picks[0]]

    @property
    def subsystem_unreliability(self) -> Floats:
        return unreliability_of(crisp(self.options.hazard, self.single.evaluator.weights))

    @property
    def broken(self) -> list[str]:
        """The resources over their limits, and "reliability" if it is below the floor."""
        figures = self.single.figures
        over = figures.use[0] > resource_limits(self.problem)
        names = [name for name, is_over in zip(self.resources, over, strict=True) if is_over]
        return names + [RELIABILITY] * bool(figures.hazard[0] > hazard_limit(self.problem))

    def to_data(self) -> dict[str, Any]:
        return self.single.to_data()[0]


def evaluate(problem: Problem, design: Design) -> Evaluation:
    """The figures of a design. A design that the problem does not allow raises RapDeskError."""
    return Evaluation(DesignSet.of(problem, [design]))
