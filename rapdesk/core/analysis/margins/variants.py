"""The figures of a subsystem's options as one of its inputs varies."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rapdesk.core.analysis.margins.inputs import Input, scaled_subsystem
from rapdesk.core.arrays import Bools, Floats, Ints, Steps, batches
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.options import MIXED, Options

# The factors run from 0.1 to 10 in steps of 0.9%, with 1 in the middle.
STEPS = 256
FACTORS = 10.0 ** (np.arange(-STEPS, STEPS + 1) / STEPS)
_FIRST_STRIDE = 16
# Halving the stride cuts a cubic's error sixteen times, so this leaves about 1e-5.
_TOLERANCE = 2e-4
_COPIES_AT_ONCE = 17


@dataclass(frozen=True)
class Parts:
    """Figures of options, in any shape; `log_loss` and `use` have one more axis."""

    log_loss: Floats
    use: Floats
    upkeep: Floats
    count: Ints

    @classmethod
    def of(cls, options: Options) -> "Parts":
        return cls(options.log_loss, options.use, options.upkeep, options.count)

    @classmethod
    def joined(cls, several: list["Parts"]) -> "Parts":
        return cls(*map(np.concatenate, zip(*(vars(each).values() for each in several), strict=True)))

    def __getitem__(self, index: Any) -> "Parts":
        return Parts(*(column[index] for column in vars(self).values()))


def units_of(catalogue: Catalogue, options: Options, figure: Input) -> Ints:
    """How many units of the input's component each of a subsystem's options has; all, if it names none."""
    if figure.component is None:
        return options.count
    place, kind = _place_and_kind(catalogue, options, figure)
    mixed = options.mix[:, place] if place < options.mix.shape[1] else 0
    return np.where(options.kind == kind, options.count, mixed)


def at_factors(catalogue: Catalogue, options: Options, figure: Input, factors: Floats) -> Parts:
    """Options of one subsystem, as [factor, option]."""
    parts = _repeated(options, len(factors))
    if not figure.is_use:
        figures = _worked_out(catalogue, options, figure, factors)
        return replace(parts, log_loss=figures[..., :-1], upkeep=figures[..., -1])
    kind = np.full(len(options), _place_and_kind(catalogue, options, figure)[1])
    place, use = catalogue.problem.resource_names.index(figure.figure), parts.use.copy()
    use[..., place] += np.outer(
        factors - 1, catalogue.use(kind, units_of(catalogue, options, figure))[:, place]
    )
    return replace(parts, use=use)


def over_all_factors(
    catalogue: Catalogue, options: Options, figure: Input, exactly: bool = False
) -> Steps[Parts]:
    """As `at_factors`, but unless `exactly`, log losses are worked out only at some and interpolated between."""
    if figure.is_use:
        return at_factors(catalogue, options, figure, FACTORS)
    parts, touched = _repeated(options, len(FACTORS)), units_of(catalogue, options, figure) > 0
    log_loss, upkeep = parts.log_loss.copy(), parts.upkeep.copy()
    if touched.any():
        curves = yield from _curves(catalogue, options[touched], figure, 1 if exactly else _FIRST_STRIDE)
        log_loss[:, touched], upkeep[:, touched] = curves[..., :-1], curves[..., -1]
    return replace(parts, log_loss=log_loss, upkeep=upkeep)


def _repeated(options: Options, times: int) -> Parts:
    return Parts(*(np.broadcast_to(each, (times, *each.shape)) for each in vars(Parts.of(options)).values()))


def _place_and_kind(catalogue: Catalogue, options: Options, figure: Input) -> tuple[int, int]:
    number = options.subsystem[0]
    names: list[str | None] = [part.name for part in catalogue.problem.subsystems[number].components]
    return names.index(figure.component), catalogue.starts[number] + names.index(figure.component)


def _worked_out(catalogue: Catalogue, options: Options, figure: Input, factors: Floats) -> Floats:
    """The log losses and then the upkeep, as [factor, option, column], from a catalogue with a copy for each factor."""
    problem, number = catalogue.problem, options.subsystem[0]
    copies = [scaled_subsystem(problem.subsystems[number], figure, factor) for factor in factors.tolist()]
    # A load profile makes scenarios only in a problem that has a demand.
    demanding = [each for each in problem.subsystems if each.demand][:1]
    varied = Catalogue(problem.model_copy(update={"subsystems": (*copies, *demanding)}))
    rows = options[np.tile(np.arange(len(options)), len(factors))]
    owner = np.repeat(np.arange(len(factors)), len(options))
    kind = np.where(rows.kind == MIXED, MIXED, varied.starts[owner] + rows.kind - catalogue.starts[number])
    found = varied.formulas.performance(replace(rows, subsystem=owner, kind=kind))
    return np.column_stack([found.log_loss, found.upkeep]).reshape(len(factors), len(options), -1)


def _curves(catalogue: Catalogue, options: Options, figure: Input, stride: int) -> Steps[Floats]:
    """Halve the stride wherever the factors on either side failed to predict the one between them."""
    values = np.empty((len(FACTORS), len(options), options.log_loss.shape[1] + 1))
    known: Bools = np.zeros(len(FACTORS), dtype=bool)
    wanted = np.arange(0, len(FACTORS), stride)
    while len(wanted):
        for part in batches(len(wanted), _COPIES_AT_ONCE):
            values[wanted[part]] = _worked_out(catalogue, options, figure, FACTORS[wanted[part]])
            yield None
        known[wanted[wanted % (2 * stride) == 0]] = True
        wanted = wanted[~known[wanted]]
        errors = np.abs(_interpolated(values, known, wanted) - values[wanted])
        scale = values[wanted].copy()
        scale[..., :-1] = scale[..., :-1].max(axis=-1, keepdims=True)
        known[wanted], stride = True, stride // 2
        missed = wanted[(errors > _TOLERANCE * scale).any(axis=(1, 2))]
        wanted = np.union1d(missed - stride, missed + stride) if stride else missed[:0]
    values[~known] = _interpolated(values, known, np.flatnonzero(~known))
    return values


def _interpolated(values: Floats, known: Bools, wanted: Ints) -> Floats:
    """By the cubic through the logarithms at the four nearest known factors."""
    nodes = np.flatnonzero(known)
    near = np.clip(np.searchsorted(nodes, wanted) - 2, 0, len(nodes) - 4)[:, None] + np.arange(4)
    apart = nodes[near][:, :, None] - nodes[near][:, None]
    ratios = np.where(apart, (wanted[:, None] - nodes[near])[:, None] / np.where(apart, apart, 1), 1)
    weights = np.zeros((len(wanted), len(nodes)))
    np.put_along_axis(weights, near, ratios.prod(axis=2), axis=1)
    logs = np.log(np.maximum(values[nodes], 1e-300))
    result = np.exp(np.minimum(np.tensordot(weights, logs, 1), 700))
    # What does not vary keeps its every digit, so that ties stay ties.
    return np.where((logs == logs[0]).all(axis=0), values[nodes[0]], result)
