"""A search that narrows its gap for a long time has a result on show meanwhile."""

import time
from dataclasses import replace

import pytest

from rapdesk.core.analysis.variations import simplest_design
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.solvers import running
from rapdesk.core.solvers.interface import Method, Snapshot
from rapdesk.core.solvers.registry import METHODS
from rapdesk.text.labels import gap_text
from tests.gui.user import Key


@pytest.fixture
def solver(user, monkeypatch):
    """With a search that finds the front at once, but only ever narrows its gap."""

    def endless(task, progress):
        list(METHODS["exact"].search(task, progress))
        progress.proved, progress.front_gap = False, 0.2
        while True:
            yield None
            time.sleep(0.01)
            progress.front_gap *= 0.99

    monkeypatch.setattr(running, "method_for", lambda *_: replace(METHODS["exact"], search=endless))
    user.open_example("unrepaired-pumps", solve=False)
    return user.window.solver


def test_the_front_can_be_used_while_its_band_narrows(user, solver):
    plot = user.space.tradeoffs.front.plot
    user.tool("solve")
    user.until(lambda: solver.interim)
    first = solver.interim
    user.until(lambda: plot.band is not None)
    user.qtbot.keyClick(plot, Key.Key_End)
    picked = user.design.design
    user.until(lambda: solver.interim is not first)
    assert user.design.design == picked
    user.tool("stop")
    user.settle()
    (run,) = user.document.runs
    assert run.gap < first.gap
    assert (
        f"No design is more than {gap_text(run.gap)} better than these"
        in user.space.solver_panel.detail.text()
    )
    user.click(user.space.watch)
    user.until(user.space.convergence.gaps.isVisible)


def test_a_slider_shows_the_quick_front_and_a_design_edited_by_hand_ends_its_refining(user, solver):
    user.go("Choose")
    user.qtbot.keyClick(user.space.what_if.sliders["limit", "cost"], Key.Key_PageDown)
    user.until(lambda: solver.interim)
    assert solver.busy
    assert user.design.resources["cost"] <= user.problem.resources[0].limit < 180
    user.document.edit_design(simplest_design(user.problem).with_choice(user.design.design.subsystems[0]))
    assert (solver.busy, len(user.document.runs)) == (False, 1)


def test_the_first_design_is_shown_before_it_has_a_bound(user, monkeypatch):
    def unbounded(task, progress):
        list(METHODS["exact"].search(task, progress))
        progress.proved, progress.front_gap = False, None
        while True:
            yield None
            time.sleep(0.01)

    monkeypatch.setattr(running, "method_for", lambda *_: replace(METHODS["exact"], search=unbounded))
    user.open_example("unrepaired-pumps", solve=False)
    user.tool("solve")
    user.until(lambda: user.design)
    assert user.window.solver.busy
    assert user.space.summary.standing.text().startswith("Best found, not proved")


def test_a_poor_first_design_does_not_replace_the_better_one_on_show(user, monkeypatch):
    user.open_example("erlang-14")
    before = user.design

    def poor(method, task):
        while True:
            yield Snapshot(designs=DesignSet.of(task.problem, [simplest_design(task.problem)]))
            time.sleep(0.01)

    monkeypatch.setattr(Method, "snapshots", poor)
    user.qtbot.keyClick(user.space.what_if.sliders["limit", "weight"], Key.Key_PageUp)
    user.until(lambda: user.window.solver.interim)
    assert (user.design.design, user.document.current_run.status) == (before.design, "best-found")
