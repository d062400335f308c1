"""Analysis of variance: one-way, and of a quadratic response surface."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rapdesk.core import special
from rapdesk.core.arrays import Floats

_NOISE = 1e-10


@dataclass(frozen=True)
class AnovaRow:
    """`f` and `p` are None where there is nothing to test."""

    source: str
    freedom: int
    squares: float
    f: float | None = None
    p: float | None = None

    @property
    def mean_square(self) -> float | None:
        return self.squares / self.freedom if self.freedom else None


def _tested(source: str, freedom: int, squares: float, error: AnovaRow) -> AnovaRow:
    if not freedom or error.mean_square is None or not (squares or error.squares):
        return AnovaRow(source, freedom, squares)
    if not error.squares:
        return AnovaRow(source, freedom, squares, np.inf, 0.0)
    f = squares / freedom / error.mean_square
    return AnovaRow(source, freedom, squares, f, float(special.fdtrc(freedom, error.freedom, f)))


def _squares(deviations: Floats, data: Floats) -> float:
    """A sum of squares, with what is only rounding in the data taken as exactly 0."""
    significant = np.abs(deviations).max(initial=0) > _NOISE * np.abs(data).max(initial=0)
    return float((deviations**2).sum()) if significant else 0.0


def one_way(groups: Sequence[Floats]) -> list[AnovaRow]:
    """Rows for between the groups, within them, and the total."""
    data = np.concatenate(groups)
    means = np.concatenate([np.full(len(group), group.mean()) for group in groups])
    within = AnovaRow("Within methods", len(data) - len(groups), _squares(data - means, data))
    between = _tested("Between methods", len(groups) - 1, _squares(means - data.mean(), data), within)
    return [between, within, AnovaRow("Total", len(data) - 1, between.squares + within.squares)]


def face_centred_design(factors: int, centres: int = 5) -> Floats:
    """Coded settings: the corners, the centre of each face, and the repeated centre."""
    corners = np.array(list(itertools.product([-1.0, 1.0], repeat=factors)))
    return np.vstack([corners, -np.eye(factors), np.eye(factors), np.zeros((centres, factors))])


class Surface:
    """A full quadratic fitted by least squares to responses at coded settings."""

    def __init__(self, coded: Floats, responses: Floats, names: Sequence[str]) -> None:
        self._coded, self._responses, self._names = coded, responses, names
        self._pairs = list(itertools.combinations(range(len(names)), 2))
        self.coefficients = np.linalg.lstsq(self._terms(coded), responses)[0]

    def predict(self, coded: Floats) -> Floats:
        return self._terms(coded) @ self.coefficients

    def lowest(self) -> Floats:
        """The coded settings with the least prediction, to a fortieth of each range."""
        factors = len(self._names)
        if not _squares(self._responses - self._responses.mean(), self._responses):
            return np.zeros(factors)
        grid = np.indices((41,) * factors).reshape(factors, -1).T / 20 - 1
        return grid[self.predict(grid).argmin()]

    def slice(self, across: int, up: int, size: int = 61) -> Floats:
        """Predictions [across, up] over two factors, with the others at their best."""
        coded = np.tile(self.lowest(), (size * size, 1))
        coded[:, [across, up]] = np.indices((size, size)).reshape(2, -1).T * 2 / (size - 1) - 1
        return self.predict(coded).reshape(size, size)

    def anova(self) -> list[AnovaRow]:
        """Each term is tested by what the fit loses without it (adjusted sums of squares)."""
        names, data, terms = self._names, self._responses, self._terms(self._coded)
        fitted = terms @ self.coefficients
        residual = AnovaRow(
            "Residual", len(data) - int(np.linalg.matrix_rank(terms)), _squares(data - fitted, data)
        )

        def without(source: str, columns: Sequence[int]) -> AnovaRow:
            rest = np.delete(terms, list(columns), axis=1)
            return _tested(
                source, len(columns), _squares(fitted - rest @ np.linalg.lstsq(rest, data)[0], data), residual
            )

        rows, column = [without("Regression", range(1, terms.shape[1]))], 1
        crossed = [f"{names[first]} × {names[second]}" for first, second in self._pairs]
        for block, labels in (
            ("Linear", names),
            ("Square", [f"{name}²" for name in names]),
            ("Interaction", crossed),
        ):
            rows.append(without(f"  {block}", range(column, column + len(labels))))
            rows += [without(f"    {label}", [column + place]) for place, label in enumerate(labels)]
            column += len(labels)
        point = np.unique(self._coded, axis=0, return_inverse=True)[1].ravel()
        means = (np.bincount(point, data) / np.bincount(point))[point]
        pure = AnovaRow("  Pure error", len(data) - int(point.max()) - 1, _squares(data - means, data))
        misfit = _tested(
            "  Lack of fit", residual.freedom - pure.freedom, _squares(means - fitted, data), pure
        )
        return [
            *rows,
            residual,
            misfit,
            pure,
            AnovaRow("Total", len(data) - 1, _squares(data - data.mean(), data)),
        ]

    def _terms(self, coded: Floats) -> Floats:
        crossed = [coded[:, first] * coded[:, second] for first, second in self._pairs]
        return np.column_stack([np.ones(len(coded)), coded, coded**2, *crossed])
