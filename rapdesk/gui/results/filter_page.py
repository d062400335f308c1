"""Narrowing the front down by ranges."""

from functools import partial

from PySide6.QtWidgets import QGridLayout

from rapdesk.core.analysis.choosing import within
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label, button, message_label, shortened
from rapdesk.gui.widgets.fields import Field, number_text, optional_number
from rapdesk.gui.widgets.layouts import STRETCH, clear_layout, column, row, tab_after
from rapdesk.text.labels import measure_name, shown_measures

_ENDS = ("At least", "At most")


class FilterPage(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.RUNS | Aspect.FILTER)
        self.fields: dict[str, list[Field]] = {}
        self._grid, self._errors, self.count = QGridLayout(), message_label(), Label(role="muted", wrap=True)
        self.clear = button("Clear", lambda: document.set_ranges({}))
        self.setLayout(
            column(self._grid, self._errors, row(self.count, self.clear, grow=self.count), STRETCH, margin=6)
        )

    def refresh(self) -> None:
        document, measures = self.document, shown_measures(self.document.problem)
        if measures != list(self.fields):
            clear_layout(self._grid)
            self.fields = {
                name: [
                    Field(
                        f"{measure_name(name)} {words.lower()}", partial(self._set, name, end), self._errors
                    )
                    for end, words in enumerate(_ENDS)
                ]
                for name in measures
            }
            for end, words in enumerate(_ENDS, start=1):
                self._grid.addWidget(Label(words, "muted"), 0, end)
            for line, (name, fields) in enumerate(self.fields.items(), start=1):
                for place, widget in enumerate(
                    (Label(shortened(measure_name(name), 18), wrap=True), *fields)
                ):
                    self._grid.addWidget(widget, line, place)
            tab_after(self, (field for fields in self.fields.values() for field in fields))
        for name, fields in self.fields.items():
            for field, value in zip(fields, document.ranges.get(name, (None, None)), strict=True):
                field.display(number_text(value))
        found = None if document.run is None else document.run.found
        self.count.setText(
            ""
            if found is None
            else f"{within(found.figures, document.ranges).sum():,} of {len(found):,} designs pass"
        )
        self.clear.setEnabled(bool(document.ranges))

    def _set(self, name: str, end: int, text: str) -> None:
        least, most = self.document.ranges.get(name, (None, None))
        span = (least, optional_number(text)) if end else (optional_number(text), most)
        self.document.set_ranges(
            {key: each for key, each in {**self.document.ranges, name: span}.items() if each != (None, None)}
        )
