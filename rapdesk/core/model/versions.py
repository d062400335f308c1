"""Which format version a problem's content needs."""

from collections.abc import Iterator
from operator import attrgetter, itemgetter
from typing import TYPE_CHECKING

from rapdesk.core.limits import MAX_CHOSEN_UNITS
from rapdesk.core.model.structure import structure_version
from rapdesk.core.strategies import STRATEGIES

if TYPE_CHECKING:
    from rapdesk.core.model.problem import Problem


class _Added:
    """The fields that a version added to one kind of value, with what they hold when unused."""

    def __init__(self, version: int, **unused: object) -> None:
        self._version = version
        self._names, self._unused, self._read = tuple(unused), tuple(unused.values()), attrgetter(*unused)

    def used_by(self, value: object) -> list[tuple[int, str]]:
        held = self._read(value)
        if held == self._unused:
            return []
        pairs = zip(self._names, held, self._unused, strict=True)
        return [(self._version, name) for name, has, unused in pairs if has != unused]


_PROBLEM = (
    _Added(2, repairable=False, min_availability=0, downtime_cost=0, load_profile=()),
    _Added(3, import_warnings=(), accepted_doubts=()),
)
_SUBSYSTEM = _Added(2, common_cause=0, crews=None, demand=None)
_COMPONENT = _Added(2, repair_time=None, repair_cost=0, capacity=None, min=0, max=None)


def newest_content(problem: "Problem") -> tuple[int, str]:
    """The lowest version that holds the problem, and the place of the first thing that calls for it."""
    return max(_newer_content(problem), key=itemgetter(0), default=(1, ""))


def _newer_content(problem: "Problem") -> Iterator[tuple[int, str]]:
    for added in _PROBLEM:
        yield from added.used_by(problem)
    if problem.structure is not None:
        version, cause = structure_version(problem.structure)
        yield version, f"structure: {cause}"
    for subsystem in problem.subsystems:
        for version, field in _SUBSYSTEM.used_by(subsystem):
            yield version, f"{subsystem.place()} > {field}"
        if subsystem.max > MAX_CHOSEN_UNITS:
            yield 2, f"{subsystem.place()} > max: more than {MAX_CHOSEN_UNITS} units"
        for name in subsystem.strategies:
            if STRATEGIES[name].version > 1:
                yield STRATEGIES[name].version, f"{subsystem.place()} > strategies: {name}"
        for part in subsystem.components:
            for version, field in _COMPONENT.used_by(part):
                yield version, f"{subsystem.place(part)} > {field}"
            if part.life.version > 1:
                yield part.life.version, f"{subsystem.place(part)} > life: {part.life.model}"
            if part.blank:
                yield 3, f"{subsystem.place(part)} > blank"
