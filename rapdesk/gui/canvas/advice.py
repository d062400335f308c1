"""The line under the drawing that says what is wrong, or what can be done next."""

from PySide6.QtCore import Qt

from rapdesk.core.model.problem import Problem
from rapdesk.gui.canvas.sketch_editor import SketchEditor
from rapdesk.gui.widgets.basics import Label, set_role, tip
from rapdesk.text.doubts import input_doubts

_AT_REST = (
    "Drag Subsystem onto a link to put it in series, or above or below a block to put it in parallel.\n"
    "Drag from block to block for a link, or from pipe to pipe for a cross-tie."
)
_ON_BLOCK = (
    "Drag to move it, or onto another block to link to that. Ctrl+drag places a mirror of it.\n"
    "Double-click to rename. Right-click for more."
)
_ON_JUNCTION = "A junction never fails and costs nothing. Drag to move it, or onto a block to link to that."
_ON_LINK = (
    "Delete removes this link, T makes it two-way or one-way, and S puts a subsystem, such as a valve, on it. "
    "Drag it to another pipe, or press X, for a cross-tie."
)
_TYING = (
    "Click the other pipe; or go to the block that feeds it with the arrow keys, and press Enter. "
    "Shift puts a valve on the cross-tie."
)
_LINKING = (
    "Click the block to link to, or reach it with the arrow keys and press Enter. Shift makes it two-way."
)


class Advice(Label):
    def __init__(self) -> None:
        super().__init__(role="muted", wrap=True)
        # Its height is fixed, or the picture would jump with every change of words.
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.setContentsMargins(8, 0, 4, 0)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)

    def display(self, problem: Problem, editor: SketchEditor) -> None:
        text, role = _advice(problem, editor)
        self.setText(text)
        self.setToolTip(tip(text))
        set_role(self, role)


def _advice(problem: Problem, editor: SketchEditor) -> tuple[str, str]:
    if editor.refusal:
        return editor.refusal, "bad"
    if editor.linking is not None:
        return _LINKING, "muted"
    if editor.tying is not None:
        return _TYING, "muted"
    if editor.wire:
        return _ON_LINK, "muted"
    for doubt in input_doubts(problem):
        if not doubt.is_accepted and not doubt.keys[0].startswith("import:"):
            return doubt.text, "warning"
    if editor.k_of_n and editor.k_of_n in editor.blocks:
        k, branches = editor.sketch.groups[editor.k_of_n]
        return (
            f"{k} of these {len(branches)} branches must work. + and − change that, and U ungroups.",
            "muted",
        )
    if editor.chosen:
        return _ON_BLOCK if editor.parts else _ON_JUNCTION, "muted"
    return _AT_REST, "muted"
