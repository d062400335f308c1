"""SciPy's special functions, imported on first use: they take a third of the window's start-up time."""

from importlib import import_module
from types import ModuleType
from typing import Any


def load() -> ModuleType:
    return import_module("scipy.special")


def __getattr__(name: str) -> Any:
    if name.startswith("__"):
        raise AttributeError(name)
    globals()[name] = getattr(load(), name)
    return globals()[name]
