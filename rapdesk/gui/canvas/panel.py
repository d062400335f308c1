"""The schematic pane."""

from collections.abc import Collection

from PySide6.QtWidgets import QCheckBox, QSizePolicy

from rapdesk.core.analysis.cut_sets import idle_subsystems
from rapdesk.core.analysis.importance import importance
from rapdesk.core.analysis.operation import left_out_of
from rapdesk.core.model.completeness import blanks
from rapdesk.core.model.structure import is_drawn
from rapdesk.gui.canvas.advice import Advice
from rapdesk.gui.canvas.choice_bar import ChoiceBar
from rapdesk.gui.canvas.draw_bar import DrawBar, with_text
from rapdesk.gui.canvas.view import CanvasView
from rapdesk.gui.schematic.legend import Legend
from rapdesk.gui.schematic.painting import Marks
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import IconButton, Label, tip
from rapdesk.gui.widgets.layouts import column, row
from rapdesk.text.blocks import block_description
from rapdesk.text.drawing import missing_links, selection_text

_KEYS = (
    "Left and Right go through the subsystems. + and − change the count, L locks, and Enter offers the rest."
)


class SchematicPanel(Panel):
    """A click edits the selected design; or, while `draw` is checked, the structure."""

    lag_ms = 0

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.FOCUS | Aspect.LOCKS)
        self.view, self.bar = CanvasView(document), ChoiceBar(document)
        self.tools, self._hint, self.advice = DrawBar(self.view), Label(role="muted"), Advice()
        self._lit: Collection[str] = ()
        self._single: Collection[str] = ()
        # The subsystems with no effect, by those that are left out.
        self._idle: dict[frozenset[str], list[str]] = {}
        for widget in (self._hint, self.bar, self.tools):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.draw = with_text(IconButton("draw", "Draw how the subsystems are connected (Ctrl+L)"), "Draw")
        self.draw.setCheckable(True)
        self.draw.toggled.connect(self._set_drawing)
        self.tint = QCheckBox("Tint weak links")
        self.tint.setToolTip(tip("Tint each subsystem by its share of the system's failures"))
        self.tint.toggled.connect(self.invalidate)
        self.view.unit_clicked.connect(lambda name, _: document.set_focus(name or None))
        self.view.key_pressed.connect(self._key)
        self.bar.left.connect(self.view.setFocus)
        self.view.editor.changed.connect(self._advise)
        header = row(
            self._hint,
            self.bar,
            self.tools,
            self.tint,
            self.draw,
            IconButton("zoom-out", "Zoom out (Ctrl+−)", lambda: self.view.zoom(0.8)),
            IconButton("zoom-in", "Zoom in (Ctrl++)", lambda: self.view.zoom(1.25)),
            IconButton("fit", "Fit (Ctrl+0)", self.view.fit),
        )
        header.setContentsMargins(6, 2, 2, 0)
        header.addStrut(max(self.bar.part.sizeHint().height(), self.bar.lock.sizeHint().height()))
        for place in range(3):
            header.setStretch(place, 1)
        self.setLayout(column(header, self.view, Legend(self.view), self.advice, grow=self.view))

    def light(self, cut_set: Collection[str], single_points: Collection[str]) -> None:
        self._lit, self._single = cut_set, single_points
        self.invalidate()
        for name in list(cut_set)[:1]:
            self.view.reveal(name)

    def notice(self, aspects: Aspect) -> None:
        self.view.follow(aspects)
        if Aspect.PROBLEM in aspects:
            self._idle = {}
        if Aspect.PROJECT in aspects:
            self.draw.setChecked(False)
            self.view.fit(whole=False)
            self.view.verticalScrollBar().setValue(0)

    def refresh(self) -> None:
        document, selected, drawing = self.document, self.document.selected, self.draw.isChecked()
        has_blanks = bool(blanks(document.problem))
        editing = document.focus is not None and not drawing and not has_blanks
        self.bar.setVisible(editing)
        self.tools.setVisible(drawing)
        self.advice.setVisible(drawing)
        self.tint.setVisible(selected is not None and not editing and not drawing)
        if editing or drawing:
            self._hint.say("")
        elif missing_links(document.problem):
            self._hint.say("The drawing is not finished.", "warning")
        elif has_blanks:
            self._hint.say("Some figures are still missing.", "muted")
        else:
            self._hint.say(
                f"Click a subsystem to {'change or lock it' if selected else 'enter an existing design'}.",
                "muted",
            )
        self.view.display(document.problem, selected, self._marks())
        self._advise()

    def _marks(self) -> Marks:
        document, selected, problem, tint = self.document, self.document.selected, self.document.problem, {}
        if selected is not None and self.tint.isChecked():
            shares = importance(selected).criticality
            tint = dict(zip(problem.subsystem_names, (shares / (shares.max() or 1)).tolist(), strict=True))
        left_out = frozenset(left_out_of(selected) if selected else ())
        if left_out not in self._idle:
            may_have_idle = (left_out or is_drawn(problem.structure or "")) and not missing_links(problem)
            self._idle[left_out] = idle_subsystems(problem, left_out) if may_have_idle else []
        return Marks(
            changed=document.highlighted if selected else (),
            locked=document.locks,
            focus=None if self.draw.isChecked() else document.focus,
            tint=tint,
            lit=self._lit,
            single=self._single,
            idle=self._idle[left_out],
        )

    def _set_drawing(self, drawing: bool) -> None:
        self.view.set_editable(drawing)
        self.document.set_focus(None)
        self.invalidate()
        self.view.setFocus()

    def _advise(self) -> None:
        """Says what is selected and what can be done next, also to a screen reader."""
        document, editor = self.document, self.view.editor
        if self.view.editable:
            self.advice.display(document.problem, editor)
            spoken = f"{selection_text(editor.sketch, editor.blocks, editor.wire)} {self.advice.text()}"
        elif document.focus is None:
            spoken = _KEYS
        else:
            spoken = block_description(document.problem, document.selected, document.focus)
        self.view.setAccessibleDescription(spoken)

    def _key(self, text: str) -> None:
        names, focus = self.document.problem.subsystem_names, self.document.focus
        controls = {"+": self.bar.more, "=": self.bar.more, "-": self.bar.fewer, "l": self.bar.lock}
        if self.draw.isChecked():
            self.draw.setChecked(text != "escape")
        elif text in ("left", "right"):
            name = (
                names[(names.index(focus) + (1 if text == "right" else -1)) % len(names)]
                if focus
                else names[0]
            )
            self.document.set_focus(name)
            self.view.reveal(name)
        elif text == "enter" and self.bar.isVisible():
            self.bar.part.setFocus()
        elif text == "escape":
            self.document.set_focus(None)
        elif self.bar.isVisible() and text.lower() in controls:
            controls[text.lower()].click()
