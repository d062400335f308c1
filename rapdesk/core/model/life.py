"""Moved to rapdesk.core.lives."""

from typing import Any, TypeAlias

from rapdesk.core.lives.erlang import Erlang
from rapdesk.core.lives.exponential import Exponential
from rapdesk.core.lives.fixed import Fixed
from rapdesk.core.lives.tunable import Tunable
from rapdesk.core.lives.weibull import Weibull

__all__ = ["Erlang", "Exponential", "Fixed", "Life", "Tunable", "Weibull"]

Life: TypeAlias = Any
