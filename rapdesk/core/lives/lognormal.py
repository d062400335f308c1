"""A life whose logarithm is normally distributed."""

import math
from typing import Annotated, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from rapdesk.core import special
from rapdesk.core.arrays import Floats
from rapdesk.core.lives.life import Figure, Life
from rapdesk.core.value import Number, Positive


class Lognormal(Life):
    title = "Lognormal"
    summary = "Fatigue, corrosion and other damage that compounds"
    formula = "r = 1 − Φ(ln(t / median) / σ)"
    figures: ClassVar = {
        "median": Figure("Median", "time", "The age by which half of the units have failed"),
        "sigma": Figure("σ", "number", "Standard deviation of the natural logarithm of the life"),
    }
    version = 2
    shape_field = "sigma"
    usual_shapes = (1, 0.5)

    model: Literal["lognormal"]
    median: Positive
    sigma: Annotated[Number, Field(ge=0.01, le=5)]

    @property
    def memoryless(self) -> bool:
        return False

    def age(self, mission: float) -> float:
        return mission / self.median

    @classmethod
    def at_age(cls, age: float, mission: float, shape: float) -> Self:
        return cls.from_data({"model": "lognormal", "median": mission / age, "sigma": shape})

    @staticmethod
    def cumulative_hazard(age: Floats, shape: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            return np.abs(special.log_ndtr(-np.log(age) / shape))

    @staticmethod
    def age_at(hazard: Floats, shape: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.exp(-shape * special.ndtri_exp(-hazard))

    @staticmethod
    def mean_age(shape: float) -> float:
        return math.exp(shape**2 / 2)

    @staticmethod
    def draw(random: np.random.Generator, shape: float, size: tuple[int, ...]) -> Floats:
        return random.lognormal(0, shape, size)
