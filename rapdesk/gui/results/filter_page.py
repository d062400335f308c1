"""Narrowing the front down by ranges."""

import re
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QGridLayout

from rapdesk.core.analysis.choosing import within
from rapdesk.core.model.problem import Problem
from rapdesk.core.time_units import time_name
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button, message_label, shortened
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, row, tab_after
from rapdesk.text.labels import measure_label, measure_title, measure_unit, shown_measures
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import figure_text, parse_amount, parse_time
from rapdesk.text.readings import PERCENT, PFD, FailureScale, failure_scale, measure_scale

_ENDS = ("At least", "At most")
# The row of downtime or PFDavg: the range of availability seen from its other end. No measure has this name.
DOWNTIME = ""


class _Row(NamedTuple):
    """The range of a measure, typed as it is or in the terms of a `scale`."""

    title: str
    measure: str
    scale: FailureScale | None = None
    is_chance: bool = False
    unit: str | None = None  # of an amount

    @property
    def is_reversed(self) -> bool:
        return self.scale is not None and self.scale.rises == self.is_chance

    def text(self, value: float | None) -> str:
        if value is None:
            return ""
        if self.scale is None:
            return figure_text(value, 15)
        return figure_text(self.scale.figure(1 - value if self.is_chance else value), 6)

    def parse(self, text: str) -> float | None:
        """Downtime may be any time, such as 30 min, with or without "a year"."""
        if not text.strip():
            return None
        if self.scale is None:
            return parse_typed(text) if self.unit is None else parse_amount(text, self.unit)
        unit = self.scale.unit.removesuffix("/yr")
        amount = re.sub(r"%\s*$" if unit == "%" else r"(/|per |a )\s*(yr|year)\s*$", "", text).strip()
        figure = parse_time(amount, unit) if time_name(unit) else parse_typed(amount)
        loss = self.scale.failure(figure if self.scale.rises else max(figure, 1e-200))
        return 1 - loss if self.is_chance else loss


def _rows(problem: Problem) -> dict[str, _Row]:
    main, *others = shown_measures(problem)
    # The scale for a system that is always down is the coarsest, and does not change with the designs.
    scale = failure_scale(problem, [1])
    rows = {} if scale is PFD else {main: _Row(measure_title(problem, main), main)}
    if scale is not PERCENT:
        rows[DOWNTIME] = _Row(scale.label, main, scale, is_chance=True)
    for name in others:
        own = measure_scale(problem, name, [])
        rows[name] = _Row(
            own.label if own else measure_label(problem, name), name, own, unit=measure_unit(problem, name)
        )
    return rows


class FilterPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.FILTER)
        self.fields: dict[str, list[Field]] = {}
        self._rows: dict[str, _Row] = {}
        self._grid, self._errors, self.count = QGridLayout(), message_label(), Label(role="muted", wrap=True)
        self.clear = button("Clear", lambda: document.set_ranges({}))
        self.setLayout(
            column(self._grid, self._errors, row(self.count, self.clear, grow=self.count), STRETCH, margin=6)
        )

    def refresh(self) -> None:
        document, rows = self.document, _rows(self.document.problem)
        if rows != self._rows:
            self._rows = rows
            clear_layout(self._grid)
            self.fields = {
                name: [
                    Field(f"{line.title} {words.lower()}", partial(self._set, line, end), self._errors)
                    for end, words in enumerate(_ENDS)
                ]
                for name, line in rows.items()
            }
            for end, words in enumerate(_ENDS, start=1):
                self._grid.addWidget(Label(words, "muted"), 0, end)
            for number, (name, fields) in enumerate(self.fields.items(), start=1):
                for place, widget in enumerate((Label(shortened(rows[name].title, 30)), *fields)):
                    self._grid.addWidget(widget, number, place)
            tab_after(self, (field for fields in self.fields.values() for field in fields))
        for name, fields in self.fields.items():
            line = rows[name]
            span = document.ranges.get(line.measure, (None, None))
            for field, value in zip(fields, span[::-1] if line.is_reversed else span, strict=True):
                field.display(line.text(value))
        found = None if document.run is None else document.run.found
        self.count.setText(
            ""
            if found is None
            else f"{within(found.figures, document.ranges).sum():,} of {len(found):,} designs pass"
        )
        self.clear.setEnabled(bool(document.ranges))

    def _set(self, line: _Row, end: int, text: str) -> None:
        name, value = line.measure, line.parse(text)
        least, most = self.document.ranges.get(name, (None, None))
        span = (least, value) if bool(end) != line.is_reversed else (value, most)
        self.document.set_ranges(
            {key: each for key, each in {**self.document.ranges, name: span}.items() if each != (None, None)}
        )
