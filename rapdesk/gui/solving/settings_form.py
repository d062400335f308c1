"""The fields for the chosen method's settings."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from rapdesk.core.errors import RapDeskError
from rapdesk.core.solvers.interface import Method, Parameter
from rapdesk.core.solvers.registry import METHODS
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import button, message_label, tip
from rapdesk.gui.widgets.fields import Field
from rapdesk.gui.widgets.layouts import clear_layout, column, form, row, tab_after
from rapdesk.text.labels import exact_text
from rapdesk.text.numbers import parse_typed

_GENERAL = {
    "seed": ("Seed", "The same seed gives the same run"),
    "time_limit": ("Time limit (s)", "After this, the best design so far is returned"),
    "memory_mb": ("Memory (MB)", "What the search may use before it settles for the best so far"),
}


class SettingsForm(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.SETTINGS)
        self.fields: dict[str, Field | QCheckBox] = {}
        self._built_for: str | None = None
        self._body, self.errors = column(), message_label()
        self.setLayout(column(self._body, self.errors))

    def refresh(self) -> None:
        settings = self.document.settings
        method = METHODS.get(settings.solver)
        if settings.solver != self._built_for:
            self._built_for = settings.solver
            self._build(method)
        values = {each.key: each.default for each in (method.parameters if method else ())}
        values |= settings.parameters.get(settings.solver, {}) | {
            key: getattr(settings, key) for key in _GENERAL
        }
        for key, field in self.fields.items():
            if isinstance(field, QCheckBox):
                field.setChecked(bool(values[key]))
            else:
                field.display(exact_text(values[key]))

    def _build(self, method: Method | None) -> None:
        clear_layout(self._body)
        self.fields = {}
        for each in method.parameters if method else ():
            if each.whole and (each.least, each.most) == (0, 1):
                box = self.fields[each.key] = QCheckBox()
                box.setAccessibleName(each.label)
                box.setToolTip(tip(each.help))
                box.clicked.connect(lambda on, key=each.key: self._store({key: float(on)}))
            else:
                self.fields[each.key] = Field(
                    each.label, partial(self._set_parameter, each), self.errors, each.help
                )
        for key, (label, help_text) in _GENERAL.items():
            if key != "seed" or (method and method.parameters):
                self.fields[key] = Field(label, partial(self._set_general, key), self.errors, help_text)
        rows: list[tuple[str, QWidget]] = [(field.accessibleName(), field) for field in self.fields.values()]
        self._body.addLayout(form(*rows))
        self.presets = {}
        if method and method.parameters:
            presets = {"Defaults": {each.key: each.default for each in method.parameters}, **method.presets}
            self.presets = {
                name: button(name, partial(self._store, dict(values))) for name, values in presets.items()
            }
            self._body.addLayout(row(*self.presets.values()))
        tab_after(self, [*self.fields.values(), *self.presets.values()])

    def _set_parameter(self, parameter: Parameter, text: str) -> None:
        value = parse_typed(text)
        if not parameter.least <= value <= parameter.most or (parameter.whole and not value.is_integer()):
            raise RapDeskError(
                f"Enter a {'whole ' * parameter.whole}number from {parameter.least:,.0f} to {parameter.most:,.0f}."
            )
        self._store({parameter.key: value})

    def _set_general(self, key: str, text: str) -> None:
        self.document.set_settings(self.document.settings.changed(**{key: parse_typed(text)}))

    def _store(self, values: dict[str, float]) -> None:
        settings = self.document.settings
        self.document.set_settings(settings.with_parameters(settings.solver, values))
