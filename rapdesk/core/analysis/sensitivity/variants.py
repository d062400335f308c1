"""The figures of a subsystem's options as one of its inputs varies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from rapdesk.core.analysis.sensitivity.inputs import Input, scaled_subsystem
from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches, starts_of
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import Options, evaluated
from rapdesk.core.model.subsystem import Subsystem

# What is at stake is judged for errors of up to this factor either way.
DOUBT = 3
# The factors run from 0.1 to 10 in steps of 0.9%, with 1 in the middle. So many steps lead to 10, and to DOUBT.
STEPS, DOUBT_STEPS = 256, 122
FACTORS = float(DOUBT) ** (np.arange(-STEPS, STEPS + 1) / DOUBT_STEPS)
# A step's worth of options to evaluate. A copy of a subsystem takes about as long as so many.
_OPTIONS_AT_ONCE, _OPTIONS_A_COPY = 4000, 10


@dataclass(frozen=True)
class Variants:
    """Figures of options, in any shape; `log_loss` and `use` have one more axis."""

    log_loss: Floats
    use: Floats
    upkeep: Floats
    count: Ints

    @classmethod
    def of(cls, options: Options) -> "Variants":
        return cls(options.log_loss, options.use, options.upkeep, options.count)

    @classmethod
    def joined(cls, several: list["Variants"], axis: int = 0) -> "Variants":
        figures = zip(*(vars(each).values() for each in several), strict=True)
        return cls(*(np.concatenate(each, axis) for each in figures))

    def __getitem__(self, index: Any) -> "Variants":
        return Variants(*(column[index] for column in vars(self).values()))

    @property
    def columns(self) -> Floats:
        """The log losses, the uses and the upkeep, side by side on a last axis."""
        return np.concatenate([self.log_loss, self.use, self.upkeep[..., None]], axis=-1)

    def with_columns(self, columns: Floats) -> "Variants":
        """The same options with these `columns`, which may have further axes in front."""
        scenarios, upkeep = self.log_loss.shape[-1], columns[..., -1]
        count = np.broadcast_to(self.count, upkeep.shape)
        return Variants(columns[..., :scenarios], columns[..., scenarios:-1], upkeep, count)

    def put_in(self, options: Options) -> Options:
        """The options with these figures, of which there is one row each."""
        return replace(options, log_loss=self.log_loss, use=self.use, upkeep=self.upkeep)


class Trial(NamedTuple):
    """Some options of one subsystem, to be evaluated with one of its inputs at each of these factors."""

    figure: Input
    options: Options
    factors: Floats


def in_versions(catalogue: Catalogue, options: Options, versions: Sequence[Sequence[Subsystem]]) -> Variants:
    """[version, option], where each version has other data for all subsystems."""
    tiled = options[np.tile(np.arange(len(options)), len(versions))]
    owners = tiled.subsystem + len(versions[0]) * np.repeat(np.arange(len(versions)), len(options))
    found = _in_copies(catalogue, tiled, [each for version in versions for each in version], owners)
    return found[np.arange(len(tiled)).reshape(len(versions), -1)]


def are_touched(catalogue: Catalogue, options: Options, figure: Input) -> Bools:
    """Which of a subsystem's options have units of the input's component; all, if it names none."""
    if figure.component is None:
        return np.ones(len(options), dtype=bool)
    number = options.subsystem[0]
    place = [part.name for part in catalogue.problem.subsystems[number].components].index(figure.component)
    in_mix = options.mix[:, place] > 0 if place < options.mix.shape[1] else False
    return (options.kind == catalogue.starts[number] + place) | in_mix


def worked_out(catalogue: Catalogue, trials: Sequence[Trial]) -> Steps[list[Variants]]:
    """For each trial, [factor, option]. Many are evaluated together, since each formula is slow to start."""
    parts: list[list[Variants]] = [[] for _ in trials]
    for lot in _in_lots(trials):
        for (number, _), found in zip(lot, _together(catalogue, [part for _, part in lot]), strict=True):
            parts[number].append(found)
        yield None
    return list(map(Variants.joined, parts))


def _in_lots(trials: Sequence[Trial]) -> Iterator[list[tuple[int, Trial]]]:
    """A step's worth of trials at a time, each with its number. A large one is split by its factors."""
    lot: list[tuple[int, Trial]] = []
    effort = 0
    for number, trial in enumerate(trials):
        each = len(trial.options) + _OPTIONS_A_COPY
        for some in batches(len(trial.factors), _OPTIONS_AT_ONCE // each):
            lot.append((number, trial._replace(factors=trial.factors[some])))
            effort += each * (some.stop - some.start)
            if effort >= _OPTIONS_AT_ONCE:
                yield lot
                lot, effort = [], 0
    if lot:
        yield lot


def _together(catalogue: Catalogue, trials: list[Trial]) -> list[Variants]:
    copies: list[Subsystem] = []
    tables, owners = [], []
    for figure, options, factors in trials:
        number, kind = options.subsystem[0], options.kind[0]
        subsystem = catalogue.problem.subsystems[number]
        if kind != MIXED and (options.kind == kind).all():
            # Copies of the other types would only take time.
            subsystem = subsystem.model_copy(update={"components": (catalogue.pairs[kind][1],)})
            options = replace(options, kind=np.full(len(options), catalogue.starts[number]))
        tables.append(options[np.tile(np.arange(len(options)), len(factors))])
        owners.append(len(copies) + np.repeat(np.arange(len(factors)), len(options)))
        copies += [scaled_subsystem(subsystem, figure, each) for each in factors.tolist()]
    found = _in_copies(catalogue, Options.joined(tables), copies, np.concatenate(owners))
    sizes = np.array(list(map(len, tables)))
    return [
        found[start + np.arange(size).reshape(len(trial.factors), -1)]
        for trial, start, size in zip(trials, starts_of(sizes), sizes, strict=True)
    ]


def _in_copies(catalogue: Catalogue, options: Options, copies: list[Subsystem], owners: Ints) -> Variants:
    """Each option with the data of the copy that owns it. One catalogue holds all, so each formula is run once."""
    varied = Catalogue(catalogue.problem.model_copy(update={"subsystems": tuple(copies)}))
    kind = options.kind - catalogue.starts[options.subsystem] + varied.starts[owners]
    moved = replace(options, subsystem=owners, kind=np.where(options.kind == MIXED, MIXED, kind))
    found = evaluated(varied, moved)
    # Without a demand these subsystems do the same at every load, and if none can trip they have no column for it.
    log_loss = found.log_loss.repeat(len(catalogue.loads) // len(varied.loads), axis=1)
    use = np.zeros(options.use.shape)
    use[:, : found.use.shape[1]] = found.use
    return Variants(log_loss, use, found.upkeep, found.count)
