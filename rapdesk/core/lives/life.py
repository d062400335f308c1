"""What every life model tells about itself."""

import math
from abc import abstractmethod
from typing import ClassVar, Literal, NamedTuple, Self

import numpy as np

from rapdesk.core.arrays import Floats, batches
from rapdesk.core.lives.sums import Distribution, like_lives_ended
from rapdesk.core.lives.young_sums import sequences_ended
from rapdesk.core.value import Value

OLDEST = 1e300
# The curves of `sums.py` serve every age of one shape, but take as long to make as this many ages on a grid.
_FEW_AGES = 8
_LIVES_AT_ONCE = 16


class Figure(NamedTuple):
    """One field of a life. A "time" or a "rate" is in the problem's unit of time."""

    label: str
    dimension: Literal["time", "rate", "chance", "number"]
    help: str


class Life(Value):
    """How long a unit lasts.

    Each model is a standard distribution, picked by a shape and stretched in time. A unit's *age* is
    the time it has run on the standard one's scale. The static methods work on arrays of ages and
    shapes; as given here they describe a constant failure rate.
    """

    title: ClassVar[str]
    summary: ClassVar[str]
    formula: ClassVar[str]
    figures: ClassVar[dict[str, Figure]]
    version: ClassVar[int] = 1  # of the file format that brought it
    timed: ClassVar[bool] = True  # False if only a reliability is given, and a constant rate assumed
    tunable: ClassVar[bool] = False
    shape_field: ClassVar[str | None] = None
    usual_shapes: ClassVar[tuple[float, ...]] = (1,)  # the first is the default
    slow_sums: ClassVar[bool] = True  # False if `ended_after` has a closed form

    model: str

    @property
    def standard_shape(self) -> float:
        return getattr(self, self.shape_field) if self.shape_field else 1

    @property
    def memoryless(self) -> bool:
        return True

    @abstractmethod
    def age(self, mission: float) -> float:
        """The age at the end of the mission."""

    @classmethod
    @abstractmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        """The life that has this age at the end of the mission."""

    @staticmethod
    def cumulative_hazard(age: Floats, shape: Floats) -> Floats:
        """-ln of the chance to reach this age."""
        return age

    @staticmethod
    def age_at(hazard: Floats, shape: Floats) -> Floats:
        return hazard

    @staticmethod
    def mean_age(shape: float) -> float:
        """The mean age at failure."""
        return 1.0

    @staticmethod
    def draw(random: np.random.Generator, shape: float, size: tuple[int, ...]) -> Floats:
        """Random ages at failure."""
        return random.standard_exponential(size)

    @classmethod
    def distribution(cls) -> Distribution:
        return Distribution(cls.cumulative_hazard, cls.age_at)

    @classmethod
    def ended_after(cls, together: int, age: Floats, shape: Floats, spares: int) -> Floats:
        """P(the last of `together` lives and then j more in a row end by this age), j = 1..spares in columns."""
        model, ended = cls.distribution(), np.full((len(age), spares), np.nan)
        _, which, sharing = np.unique(shape, return_inverse=True, return_counts=True)
        few = np.flatnonzero((sharing[which] <= _FEW_AGES) & (together == 1))
        for rows in (few[batch] for batch in batches(len(few), _LIVES_AT_ONCE)):
            lives = [(model, float(shape[row]), float(age[row])) for row in rows]
            ended[rows] = sequences_ended(lives, np.arange(len(rows))[:, None].repeat(spares + 1, 1))[:, 1:]
        unsure = np.isnan(ended).any(axis=1)
        for each in np.unique(shape[unsure]):
            rows = unsure & (shape == each)
            ended[rows] = like_lives_ended(model, float(each), together, age[rows], spares)
        return ended

    def cumulative_hazard_at(self, mission: float) -> float:
        return float(
            self.cumulative_hazard(np.array(min(self.age(mission), OLDEST)), np.array(self.standard_shape))
        )

    def mean(self, mission: float) -> float:
        """The mean life. The mission matters only to a life that is not `timed`."""
        age = self.age(mission)
        return self.mean_age(self.standard_shape) * mission / age if age else math.inf

    def rescaled(self, factor: float) -> Self:
        """The life that runs out `factor` times as fast. Studies make thousands, so it is not validated."""
        return self.model_copy(update=self._figures_in(1 / factor))

    def converted(self, ratio: float) -> Self:
        """The same life in another unit of time, `ratio` of which make one of the present unit."""
        return self.changed(**self._figures_in(ratio))

    def _figures_in(self, ratio: float) -> dict[str, float]:
        return {
            name: getattr(self, name) * ratio if figure.dimension == "time" else getattr(self, name) / ratio
            for name, figure in self.figures.items()
            if figure.dimension in ("time", "rate")
        }

    @classmethod
    def like(cls, hazard: float, mission: float, shape: float | None = None) -> Self:
        """A life of this model whose reliability over the mission is exp(-hazard)."""
        shape = shape or cls.usual_shapes[0]
        return cls.at_age(float(cls.age_at(np.array(hazard), np.array(shape))), mission, shape)

    @classmethod
    def with_mean(cls, mean: float, shape: float | None = None) -> Self:
        """A `timed` life of this model with this mean."""
        shape = shape or cls.usual_shapes[0]
        return cls.at_age(cls.mean_age(shape), mean, shape)
