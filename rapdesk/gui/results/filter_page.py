"""Narrowing the front down by ranges."""

import re
from functools import partial

from PySide6.QtWidgets import QGridLayout

from rapdesk.core.analysis.choosing import within
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button, message_label, shortened
from rapdesk.gui.widgets.fields import Field, number_text, optional_number
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, row, tab_after
from rapdesk.text.labels import measure_name, shown_measures
from rapdesk.text.quantities import figure_text, parse_time
from rapdesk.text.repair import downtime_scale
from rapdesk.text.units import HOUR

_ENDS = ("At least", "At most")
# The row of downtime, which is the range of availability seen from its other end. No measure has this name.
DOWNTIME = ""


class FilterPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.FILTER)
        self.fields: dict[str, list[Field]] = {}
        self._titles: dict[str, str] = {}
        self._grid, self._errors, self.count = QGridLayout(), message_label(), Label(role="muted", wrap=True)
        self.clear = button("Clear", lambda: document.set_ranges({}))
        self.setLayout(
            column(self._grid, self._errors, row(self.count, self.clear, grow=self.count), STRETCH, margin=6)
        )

    def refresh(self) -> None:
        document, problem = self.document, self.document.problem
        main, *others = shown_measures(problem)
        scale, unit = downtime_scale(problem)
        downtime = {DOWNTIME: f"Downtime ({unit})"} if problem.repairable else {}
        titles = {main: measure_name(main), **downtime, **{name: measure_name(name) for name in others}}
        if titles != self._titles:
            self._titles = titles
            clear_layout(self._grid)
            self.fields = {
                name: [
                    Field(f"{title} {words.lower()}", partial(self._set, name, end), self._errors)
                    for end, words in enumerate(_ENDS)
                ]
                for name, title in titles.items()
            }
            for end, words in enumerate(_ENDS, start=1):
                self._grid.addWidget(Label(words, "muted"), 0, end)
            for line, (name, fields) in enumerate(self.fields.items(), start=1):
                for place, widget in enumerate((Label(shortened(titles[name], 18)), *fields)):
                    self._grid.addWidget(widget, line, place)
            tab_after(self, (field for fields in self.fields.values() for field in fields))
        for name, fields in self.fields.items():
            span = document.ranges.get(name or main, (None, None))
            texts = [number_text(value and float(f"{value:.15g}")) for value in span]
            if name == DOWNTIME:
                texts = ["" if value is None else figure_text((1 - value) * scale, 6) for value in span[::-1]]
            for field, text in zip(fields, texts, strict=True):
                field.display(text)
        found = None if document.run is None else document.run.found
        self.count.setText(
            ""
            if found is None
            else f"{within(found.figures, document.ranges).sum():,} of {len(found):,} designs pass"
        )
        self.clear.setEnabled(bool(document.ranges))

    def _availability(self, downtime: str) -> float | None:
        """From hours a year, or any time such as 30 min; or from a percentage, where time has no real unit."""
        scale, unit = downtime_scale(self.document.problem)
        amount = re.sub(r"%\s*$" if unit == "%" else r"(/|per |a )\s*(yr|year)\s*$", "", downtime).strip()
        return 1 - parse_time(amount, "" if unit == "%" else HOUR) / scale if amount else None

    def _set(self, name: str, end: int, text: str) -> None:
        if name == DOWNTIME:
            name, end, value = self.document.problem.main_measure, 1 - end, self._availability(text)
        else:
            value = optional_number(text)
        least, most = self.document.ranges.get(name, (None, None))
        span = (least, value) if end else (value, most)
        self.document.set_ranges(
            {key: each for key, each in {**self.document.ranges, name: span}.items() if each != (None, None)}
        )
