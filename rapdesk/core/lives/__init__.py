"""The life models. A new one is a file here and a line in `LIVES`."""

from rapdesk.core.lives import erlang, exponential, fixed, lognormal, tunable, weibull
from rapdesk.core.lives.life import Figure, Life

__all__ = ["LIVES", "Figure", "Life"]

LIVES: dict[str, type[Life]] = {
    "fixed": fixed.Fixed,
    "exponential": exponential.Exponential,
    "erlang": erlang.Erlang,
    "weibull": weibull.Weibull,
    "lognormal": lognormal.Lognormal,
    "tunable": tunable.Tunable,
}
