"""The schematic pane."""

from PySide6.QtWidgets import QCheckBox, QSizePolicy

from rapdesk.core.analysis.importance import importance
from rapdesk.gui.canvas.choice_bar import ChoiceBar
from rapdesk.gui.schematic.legend import Legend
from rapdesk.gui.schematic.painting import Marks
from rapdesk.gui.schematic.view import SchematicView
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import IconButton, Label, tip
from rapdesk.gui.widgets.layouts import column, row


class SchematicPanel(Panel):
    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.FOCUS | Aspect.LOCKS)
        self.view, self._legend, self.bar = SchematicView(), Legend(), ChoiceBar(document)
        self._hint = Label(role="muted")
        for widget in (self._hint, self.bar):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.tint = QCheckBox("Tint weak links")
        self.tint.setToolTip(tip("Tint each subsystem by its share of the system's failures"))
        self.tint.toggled.connect(self.invalidate)
        self.view.unit_clicked.connect(lambda name, _: document.set_focus(name or None))
        self.view.key_pressed.connect(self._key)
        header = row(
            self._hint,
            self.bar,
            self.tint,
            IconButton("zoom-out", "Zoom out (Ctrl+−)", lambda: self.view.zoom(0.8)),
            IconButton("zoom-in", "Zoom in (Ctrl++)", lambda: self.view.zoom(1.25)),
            IconButton("fit", "Fit (Ctrl+0)", self.view.fit),
        )
        header.setContentsMargins(6, 2, 2, 0)
        header.addStrut(self.bar.sizeHint().height())
        header.setStretch(0, 1)
        header.setStretch(1, 1)
        self.setLayout(column(header, self.view, self._legend, grow=self.view))

    def notice(self, aspects: Aspect) -> None:
        if Aspect.PROJECT in aspects:
            self.view.fit(whole=False)
            self.view.verticalScrollBar().setValue(0)

    def refresh(self) -> None:
        document, selected = self.document, self.document.selected
        tint = {}
        if selected is not None and self.tint.isChecked():
            shares = importance(selected).criticality
            tint = dict(
                zip(document.problem.subsystem_names, (shares / (shares.max() or 1)).tolist(), strict=True)
            )
        marks = Marks(document.highlighted if selected else (), document.locks, document.focus, tint)
        editing = document.focus is not None
        self.bar.setVisible(editing)
        self._hint.say(
            ""
            if editing
            else f"Click a subsystem to {'change or lock it' if selected else 'enter an existing design'}."
        )
        self.tint.setVisible(selected is not None and not editing)
        self.view.display(document.problem, selected, marks)
        self._legend.display(self.view.drawing, marks)

    def _key(self, text: str) -> None:
        names, focus = self.document.problem.subsystem_names, self.document.focus
        controls = {"+": self.bar.more, "=": self.bar.more, "-": self.bar.fewer, "l": self.bar.lock}
        if text in ("left", "right"):
            name = (
                names[(names.index(focus) + (1 if text == "right" else -1)) % len(names)]
                if focus
                else names[0]
            )
            self.document.set_focus(name)
            self.view.reveal(name)
        elif text == "escape":
            self.document.set_focus(None)
        elif focus and text.lower() in controls:
            controls[text.lower()].click()
