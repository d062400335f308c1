"""The parts of the document that can change."""

from enum import Flag, auto


class Aspect(Flag):
    PROBLEM = auto()
    SHORTLIST = auto()
    LOCKS = auto()
    SETTINGS = auto()
    RUNS = auto()
    SELECTION = auto()
    FOCUS = auto()
    FILTER = auto()
    FILE = auto()
    # An edit has been undone.
    UNDONE = auto()
    REDONE = auto()
    # A slider has moved, by hand or by Undo or Redo, and its answer is on the way.
    AWAITED = auto()
    # Another project has been opened. Every other aspect but AWAITED changes with it.
    PROJECT = auto()
