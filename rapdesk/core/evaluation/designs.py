"""Evaluated designs: a compact set of them, and one in full."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator, Figures
from rapdesk.core.evaluation.options import Options, at_levels, options_of
from rapdesk.core.evaluation.outages import (
    RepairFigures,
    failure_frequency,
    long_run_formulas,
    option_outages,
)
from rapdesk.core.evaluation.scenarios import corner_weights
from rapdesk.core.evaluation.tabulate import resource_limits
from rapdesk.core.log_loss import crisp, log_loss_of, reliability_of, unreliability_of
from rapdesk.core.model.component import Component
from rapdesk.core.model.decisions import STOCK
from rapdesk.core.model.design import Choice, Design, fitted_design
from rapdesk.core.model.problem import COUNT, ENTROPY, LIFE_CYCLE_COST, RELIABILITY, SPURIOUS_TRIPS, Problem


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

    def builds(self, subsystem: int) -> list[Choice]:
        """The ways in which the designs build one subsystem. One tuned reliability stands for them all."""
        options, rows = self.evaluator.options, sorted(set(self.picks[:, subsystem].tolist()))
        if len(rows) > 1 and not np.isnan(options.level[rows]).all():
            keys = options[np.array(rows)].identities()
            rows = list({key.tobytes(): row for key, row in zip(keys, rows, strict=True)}.values())
        return [options.choice(self.evaluator.catalogue, row) for row in rows]

    def compacted(self) -> "DesignSet":
        """The same designs on a table of just the options they use, tuned reliabilities included."""
        catalogue, options = self.evaluator.catalogue, self.evaluator.options
        if self.levels is None:
            used = np.zeros(len(options), dtype=bool)
            used[self.picks] = True
            return DesignSet(
                Evaluator(catalogue, options[used]), (np.cumsum(used, dtype=np.int32) - 1)[self.picks]
            )
        levels, level = np.unique(
            np.where(options.adjustable[self.picks], self.levels, 0), return_inverse=True
        )
        distinct, picks = np.unique(
            self.picks.ravel().astype(np.int64) * len(levels) + level.ravel(), return_inverse=True
        )
        row, level = np.divmod(distinct, len(levels))
        table = at_levels(catalogue, options[row], levels[level])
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
            picks = self.picks[rows, number]
            if len(rows) == 1:
                if vars(options.choice(catalogue, picks[0])) != vars(choice):
                    return None
                continue
            level = np.nan if choice.unit_reliability is None else choice.unit_reliability
            used = np.unique(picks)
            used = used[
                (options.count[used] == choice.count) & np.isclose(options.level[used], level, 0, 0, True)
            ]
            rows = rows[np.isin(picks, [at for at in used if options.choice(catalogue, at) == choice])]
            if not len(rows):
                return None
        return int(rows[0])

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
        leading = compact._leading_figures(figures)
        return [
            {
                **{name: values[row] for name, values in leading.items()},
                "feasible": bool(figures.feasible[row]),
                "resources": dict(zip(names, figures.use[row].tolist(), strict=False)),
                "entropy": dict(zip([COUNT, *names], figures.entropy[row].tolist(), strict=False)),
                **({"triangles": compact.triangles(row)} if problem.fuzzy_spread else {}),
                "subsystems": [choices[pick] for pick in picks],
            }
            for row, picks in enumerate(compact.picks.tolist())
        ]

    def _leading_figures(self, figures: Figures) -> dict[str, list[Any]]:
        main, down = self.problem.main_measure, figures.unreliability.tolist()
        leading = {main: figures.value(main).tolist(), "un" + main: down}
        if self.problem.repairable:
            frequency = failure_frequency(self.evaluator, self.picks, option_outages(self.evaluator)).tolist()
            leading["failure_frequency"] = frequency
            leading["mean_down_time"] = [
                share / rate if rate else None for share, rate in zip(down, frequency, strict=True)
            ]
            leading[LIFE_CYCLE_COST] = figures.value(LIFE_CYCLE_COST).tolist()
        if self.problem.counts_trips:
            leading[SPURIOUS_TRIPS] = figures.value(SPURIOUS_TRIPS).tolist()
        return leading

    def triangles(self, row: int) -> dict[str, list[float]]:
        """The (low, middle, high) reliability and use of each resource. Meant for a compacted set."""
        catalogue, options = self.evaluator.catalogue, self.evaluator.options[self.picks[row]]
        use = np.tile(self.figures.use[row][:, None], 3)
        tuned = options[~np.isnan(options.level)]
        if len(tuned):
            arguments = tuned.kind, tuned.count, tuned.level
            use[catalogue.cost] += catalogue.tuning_cost(*arguments).sum(axis=0)
            use[catalogue.cost] -= catalogue.crisp_tuning_cost(*arguments).sum()
        by_load = reliability_of(self.figures.corners[row]).reshape(len(corner_weights(self.problem)), -1)
        reliability = by_load @ list(self.problem.loads.values()) * np.ones(3)
        return {
            RELIABILITY: reliability.tolist(),
            **dict(zip(self.problem.resource_names, use.tolist(), strict=True)),
        }


class Evaluation:
    """One design and its figures. With repair, `reliability` and its kin are of the availability."""

    def __init__(self, single: DesignSet) -> None:
        self.single = single
        self.problem = single.problem
        self.design = single.design(0)
        figures = single.figures
        self.reliability = float(figures.value(self.problem.main_measure)[0])
        self.unreliability = float(figures.unreliability[0])
        self.feasible = bool(figures.feasible[0])
        self.resources = dict(zip(self.problem.resource_names, figures.use[0].tolist(), strict=False))
        # Per unit of time; None where the problem has none to count.
        self.spurious_trips = self.value(SPURIOUS_TRIPS) if self.problem.counts_trips else None
        self.entropy = {name: self.value(ENTROPY + name) for name in (COUNT, *self.resources)}

    def value(self, measure: str) -> float:
        return float(self.single.figures.value(measure)[0])

    @cached_property
    def options(self) -> Options:
        """One row a subsystem."""
        return self.single.evaluator.options[self.single.picks[0]]

    @property
    def used_components(self) -> list[list[Component]]:
        """For each subsystem, the types that it is built from."""
        pairs = zip(self.problem.subsystems, self.design.subsystems, strict=True)
        return [each.types_in(choice.units) for each, choice in pairs]

    @property
    def subsystem_unreliability(self) -> Floats:
        return unreliability_of(crisp(self.options.log_loss, self.single.evaluator.weights))

    @cached_property
    def log_loss_without_shocks(self) -> Floats:
        """[subsystem, scenario], if each unit kept only the part of its log loss that is not a common cause."""
        if not any(each.common_cause for each in self.problem.subsystems):
            return self.options.log_loss
        return options_of(Catalogue(self.problem, shocks=False), self.design.subsystems).log_loss

    @cached_property
    def subsystem_waiting_for_parts(self) -> Floats:
        """The part of each subsystem's unavailability that would go if every part were always in the store."""
        stock = self.options.decisions[:, STOCK.column]
        decisions = self.options.decisions.copy()
        decisions[:, STOCK.column] = np.nan
        if np.isnan(stock).all():
            return np.zeros(len(stock))
        evaluator = self.single.evaluator
        rest = evaluator.catalogue.formulas.performance(replace(self.options, decisions=decisions)).log_loss
        waiting = self.subsystem_unreliability - unreliability_of(crisp(rest, evaluator.weights))
        return np.where(np.isnan(stock), 0, np.maximum(waiting, 0))

    def unavailability_over_time(self, times: Floats) -> Floats:
        """With repair: the sawtooth between proof tests, if all subsystems' cycles of tests began at time 0."""
        evaluator = self.single.evaluator
        log_loss = np.repeat(self.options.log_loss[:, None], len(times), axis=1)
        for number in range(len(log_loss)):
            down = long_run_formulas(evaluator).down_over_time(self.options[number : number + 1], times)
            if down is not None:
                log_loss[number] = log_loss_of(1 - down, down)[:, None]
        return unreliability_of(crisp(evaluator.system.log_loss(log_loss), evaluator.weights))

    @cached_property
    def repair(self) -> RepairFigures | None:
        if not self.problem.repairable:
            return None
        evaluator, picks, figures = self.single.evaluator, self.single.picks, self.single.figures
        formulas = long_run_formulas(evaluator)
        long_run = formulas.long_run(evaluator.options)
        outages, spending = long_run.outages, formulas.spending(evaluator.options, long_run)
        life = self.problem.discounted_life
        frequency = float(failure_frequency(evaluator, picks, outages)[0])
        return RepairFigures(
            failure_frequency=frequency,
            mean_down_time=self.unreliability / frequency if frequency else 0.0,
            purchase=float(figures.purchase[0]),
            upkeep=float(figures.upkeep[0]),
            **{name: float(rate[picks[0]].sum() * life) for name, rate in spending._asdict().items()},
            downtime=float(figures.downtime[0]),
            life_cycle_cost=self.value(LIFE_CYCLE_COST),
            subsystem_outages=outages[picks[0]] @ evaluator.weights,
        )

    @property
    def broken(self) -> list[str]:
        """The resources and trips over their limits, and the main measure if it is below the floor."""
        figures = self.single.figures
        over = figures.use[0] > resource_limits(self.problem)
        names = [name for name, is_over in zip(self.problem.summed_names, over, strict=True) if is_over]
        return names + [self.problem.main_measure] * bool(figures.log_loss[0] > self.problem.log_loss_limit)

    def to_data(self) -> dict[str, Any]:
        return self.single.to_data()[0]


def evaluate(problem: Problem, design: Design) -> Evaluation:
    """The figures of a design. A design that the problem does not allow raises RapDeskError."""
    return Evaluation(DesignSet.of(problem, [design]))
