"""What-if values tried on top of the entered data, which they never change."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from rapdesk.core.analysis.dials import Dial
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.edits import Setting
from rapdesk.core.model.problem import Problem


@dataclass(frozen=True)
class Trial:
    """`values` holds only those that differ from the entered ones, so a trial of nothing is false."""

    entered: Problem
    values: Mapping[Setting, float] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.values)

    @cached_property
    def problem(self) -> Problem:
        """Always worked out from the entered data, so that no rounding builds up."""
        problem = self.entered
        for setting, value in self.values.items():
            problem = Dial(setting).turned(problem, value)
        return problem

    def with_value(self, setting: Setting, value: float) -> "Trial":
        """Raises RapDeskError for a value that the problem cannot take."""
        values = {**self.values, setting: value}
        if value == Dial(setting).value(self.entered):
            del values[setting]
        trial = Trial(self.entered, values)
        _ = trial.problem
        return trial

    def on(self, edited: Problem) -> "Trial":
        """The same trial after an edit. A factor stays a factor; a value gives way to one newly entered."""
        trial = Trial(edited)
        for setting, value in self.values.items():
            dial = Dial(setting)
            if not dial.applies(edited):
                continue
            before, after = dial.size(dial.value(self.entered)), dial.size(dial.value(edited))
            is_retimed = edited.time_unit != self.entered.time_unit and dial.figure and dial.figure.time_power
            with suppress(RapDeskError):
                if after == before and not is_retimed:
                    trial = trial.with_value(setting, value)
                elif dial.scales_many:
                    trial = trial.with_value(setting, dial.size(dial.size(value) * after / before))
        return trial
