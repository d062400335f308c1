"""What a problem may hold that format version 1 does not."""

from collections.abc import Iterator
from operator import attrgetter
from typing import TYPE_CHECKING

from rapdesk.core.limits import MAX_CHOSEN_UNITS
from rapdesk.core.model.structure import is_drawn
from rapdesk.core.strategies import STRATEGIES

if TYPE_CHECKING:
    from rapdesk.core.model.problem import Problem


class _Added:
    """The fields that version 2 added to one kind of value, with what they hold when unused."""

    def __init__(self, **unused: object) -> None:
        self._names, self._unused, self._read = tuple(unused), tuple(unused.values()), attrgetter(*unused)

    def used_by(self, value: object) -> list[str]:
        held = self._read(value)
        if held == self._unused:
            return []
        return [
            name for name, has, unused in zip(self._names, held, self._unused, strict=True) if has != unused
        ]


_PROBLEM = _Added(repairable=False, min_availability=0, downtime_cost=0, load_profile=())
_SUBSYSTEM = _Added(common_cause=0, crews=None, demand=None)
_COMPONENT = _Added(repair_time=None, repair_cost=0, capacity=None, min=0, max=None)


def content_of_version_2(problem: "Problem") -> Iterator[str]:
    """The place of each such thing."""
    yield from _PROBLEM.used_by(problem)
    if problem.structure is not None and is_drawn(problem.structure):
        yield "structure: a network, or a duplicate place for a subsystem,"
    for subsystem in problem.subsystems:
        for field in _SUBSYSTEM.used_by(subsystem):
            yield f"{subsystem.place()} > {field}"
        if subsystem.max > MAX_CHOSEN_UNITS:
            yield f"{subsystem.place()} > max: more than {MAX_CHOSEN_UNITS} units"
        for name in subsystem.strategies:
            if STRATEGIES[name].version > 1:
                yield f"{subsystem.place()} > strategies: {name}"
        for part in subsystem.components:
            for field in _COMPONENT.used_by(part):
                yield f"{subsystem.place(part)} > {field}"
            if part.life.version > 1:
                yield f"{subsystem.place(part)} > life: {part.life.model}"
