from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QGraphicsView,
    QHeaderView,
    QLineEdit,
    QPlainTextEdit,
    QScrollBar,
    QTabBar,
    QWidget,
)

from rapdesk.core.analysis.variations import simplest_design
from rapdesk.gui.shell.activities import Activity
from rapdesk.gui.widgets.layouts import Foldout, ancestors, pane_of
from tests.gui.user import CONTROL, Key

CONTROLS = (
    QAbstractButton | QAbstractItemView | QAbstractSlider | QAbstractSpinBox | QComboBox | QGraphicsView
) | (QLineEdit | QPlainTextEdit | QTabBar)


def test_each_workspace_is_one_key_away_keeps_the_selection_and_says_that_results_are_stale(user):
    user.open_example("unrepaired-pumps", solve=False)
    space = user.space
    assert space.parts.isVisible()
    user.solve()
    assert (space.summary.isVisible(), space.parts.isVisible()) == (True, False)
    user.click_unit(space.schematic.view, "Pumps")
    user.document.edit("Longer", user.document.entered.changed(mission_time=2 * user.problem.mission_time))
    design = user.design.design
    for activity, pane in zip(Activity, ("parts", "what_if", "weak_links", "shortlist"), strict=True):
        user.press(Key(Key.Key_1 + activity), CONTROL)
        assert (getattr(space, pane).isVisible(), space.schematic.isVisible()) == (True, True)
        assert (user.design.design, space.schematic.view.marks.focus) == (design, "Pumps")
        assert space.standing.verdict.text() == "Results are out of date"
        assert not space.standing.verdict.visibleRegion().isEmpty()


def test_a_proof_is_not_shown_over_a_design_made_by_hand(user):
    user.open_example("shared-load-6")
    user.go("Explain")
    assert user.space.standing.verdict.text() == "Proved best"
    user.document.edit_design(simplest_design(user.problem))
    assert user.space.standing.verdict.text() == "Selected design: Beaten by the solved design"


def test_a_trial_shows_and_is_reset_where_the_data_are_entered(user):
    user.open_example("four-stages")
    user.drag(next(iter(user.space.what_if.sliders.values())), 20)
    user.settle()
    user.go("Describe")
    assert user.space.standing.trial.text().startswith("What if: ")
    user.click(user.space.standing.reset)
    assert (bool(user.document.trial), user.space.standing.trial.isVisible()) == (False, False)


def test_f6_goes_round_the_panes_and_the_menu_leads_to_the_solvers_settings(user):
    user.open_example("unrepaired-pumps")
    user.go("Explain")
    user.menu("settings")
    assert user.space.solver_panel.settings.isVisible()
    met = set()
    for _ in range(6):
        user.press(Key.Key_F6)
        met.add(pane_of(user.window.focusWidget()))
    space = user.space
    assert met >= {pane_of(each) for each in (space.what_if, space.schematic, space.keep_button)}


def controls_on_show(window):
    """Not the parts of which another control is made, which its own keys work."""
    return [
        widget
        for widget in window.findChildren(QWidget)
        if isinstance(widget, CONTROLS)
        and not isinstance(widget, QScrollBar | QHeaderView)
        and widget.isVisible()
        and widget.isEnabled()
        and not any(isinstance(holder, CONTROLS) for holder in ancestors(widget))
    ]


def reached_by_tab(user):
    met = []
    while len(met) < 200 and (len(met) < 2 or met[-1] is not met[0]):
        user.window.focusNextChild()
        met.append(user.window.focusWidget())
    return met


def test_every_control_has_a_name_and_is_reached_by_keyboard(user):
    user.open_example("pump-station")
    user.document.keep_selected()
    user.document.set_focus("Pumps")
    user.click(user.space.watch)
    faults = set()
    for title in user.pages():
        for fold in user.space.findChildren(Foldout):
            fold.toggle.setChecked(True)
        QApplication.processEvents()
        met = reached_by_tab(user)
        for control in controls_on_show(user.space):
            name = control.accessibleName() or (isinstance(control, QAbstractButton) and control.text())
            if not name:
                faults.add((title, type(control).__name__, "has no name"))
            # Arrow keys move within a group of radio buttons.
            is_in_group = isinstance(control, QAbstractButton) and control.autoExclusive()
            group = control.parent().findChildren(type(control)) if is_in_group else [control]
            if not any(each in met for each in group):
                faults.add((title, name, "is out of reach"))
    assert not faults
    for command in user.window.toolbar.actions():
        assert command.isSeparator() or not command.shortcut().isEmpty()
