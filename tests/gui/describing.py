"""Starting a system as a person would, and finding the editor's fields."""

from PySide6.QtWidgets import QApplication

from rapdesk.core.model import edits
from rapdesk.core.model.kinds import Kind
from rapdesk.gui.editor.fields.components import PART_ROWS
from rapdesk.gui.widgets.layouts import reveal


def new_system(user, kind=Kind.MISSION, **answers):
    """Through the New system dialog. `answers` are typed into its fields; a mission lasts 1000 h by default."""

    def answer(dialog):
        user.click(dialog.radios[kind])
        for key, text in {"mission_time": "1000 h", **answers}.items():
            field = dialog.fields[key]
            user.choose(field, text) if field.inherits("QComboBox") else field.setText(text)
        user.click(dialog.start)

    user.answers.append(answer)
    user.click(user.window.gallery.new_button)
    user.activate(user.window)


def fill_blanks(user):
    """Gives every blank part a reliability of 0.9 and a use of 10, in one undo step."""
    problem = user.document.entered
    uses = dict.fromkeys(problem.resource_names, 10)
    figures = {"life": {"model": "fixed", "reliability": 0.9}, "uses": uses, "blank": []}
    rows = [
        (name, part.changed(**figures) if part.blank else part) for name, part in PART_ROWS.items(problem)
    ]
    user.document.edit("Fill in", edits.with_components(problem, rows))


def in_sight(widget):
    reveal(widget)
    QApplication.processEvents()
    return widget


def subsystems_table(user):
    return in_sight(user.space.parts.subsystems.view)


def group_fields(user, group, page=None):
    """Adds a group by its name, to the inspector or another page, and gives its fields by their keys."""
    groups = in_sight((page or user.space.parts.inspector).groups)
    groups.menu.aboutToShow.emit()
    next(each for each in groups.menu.actions() if each.text() == group).trigger()
    return {key: field for form in groups.boxes[group].forms for key, field in form.fields.items()}
