"""What-if values tried on top of the entered data, which they never change."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.system import compile_system
from rapdesk.core.model.edits import Setting, setting_value, with_setting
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
            problem = with_setting(problem, setting, value)
        return problem

    def with_value(self, setting: Setting, value: float) -> "Trial":
        values = {**self.values, setting: value}
        if value == (setting_value(self.entered, setting) or 0):
            del values[setting]
        trial = Trial(self.entered, values)
        compile_system(trial.problem)
        return trial

    def on(self, edited: Problem) -> "Trial":
        """The same trial after an edit. A factor stays a factor; a value gives way to one newly entered."""
        trial = Trial(edited)
        for setting, value in self.values.items():
            name, resource = setting
            if resource and resource not in edited.resource_names:
                continue
            before, after = setting_value(self.entered, setting), setting_value(edited, setting)
            with suppress(RapDeskError):
                if after == before:
                    trial = trial.with_value(setting, value)
                elif before and after and name in ("repair_time", "common_cause"):
                    trial = trial.with_value(setting, value * after / before)
        return trial
