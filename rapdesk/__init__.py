"""RapDesk: redundancy allocation with proved optima.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from rapdesk.api import compromise, evaluate, load_problem, solve
    from rapdesk.core.errors import RapDeskError

__version__ = "1.3.0"
__all__ = ["RapDeskError", "compromise", "evaluate", "load_problem", "solve"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the window opens without waiting for SciPy.
    if name in __all__:
        return getattr(import_module("rapdesk.api"), name)
    raise AttributeError(f"module 'rapdesk' has no attribute {name!r}")
