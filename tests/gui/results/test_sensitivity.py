import json

from tests.builders import exponential, part, problem_data, subsystem
from tests.gui.user import Key


def opened(user, tab, *subsystems, **fields):
    path = user.folder / "system.json"
    path.write_text(json.dumps(problem_data(*subsystems, version=3, **fields)))
    user.open(path)
    user.solve()
    user.go("How sure?")
    pane = user.space.margins
    user.tab(pane, tab)
    return finished(user, pane.currentWidget())


def finished(user, page):
    user.until(lambda: page.has_news and not page.runner.busy)
    return page


def test_margins_that_matter_are_listed_and_lead_to_the_design_that_takes_over(user):
    valves = subsystem("Valves", part("Gate", exponential(0.01)), part("Ball", exponential(0.018)), max=1)
    seals = subsystem("Seals", part("Lip", exponential(1e-5)), part("Ring", exponential(1.1e-5)), max=1)
    page = opened(user, "One input", valves, seals)
    assert {each.input.component for each in page.rows} == {"Gate", "Ball"}
    assert page.swings.count == 2
    user.click(page.everything)
    assert [each.input.subsystem for each in page.rows] == ["Valves", "Valves", "Seals", "Seals"]
    user.type(page.negligible, "50")
    assert "nothing within a factor of 3 would cost you more than 50%" in page.verdict.text()
    assert user.document.undo_stack.undoText() == "Change what is negligible"
    user.menu("undo")
    assert (page.negligible.value(), "more than 1%" in page.verdict.text()) == (1, True)
    user.menu("redo")
    assert user.document.project.review.negligible == 0.5

    user.click_point(page.chart.plot, int(page.rows[0].high is not None))
    assert "choose “1 × Ball” for Valves" in page.sentence.text()
    for _ in range(2):
        user.qtbot.keyClick(page.chart.plot, Key.Key_Down)
    user.click(page.other)
    assert user.design.design.subsystems[1].units == {"Ring": 1}
    assert "already better" in finished(user, page).verdict.text()
    user.click(page.other)
    assert finished(user, page).study.is_best


def test_the_assumed_error_factor_is_shown_and_one_click_takes_the_best_on_average(user, monkeypatch):
    monkeypatch.setattr("rapdesk.gui.results.sensitivity.uncertainty.SAMPLES", 60)
    parts = part("Doubtful", exponential(1e-3)), part("Known", exponential(1.1e-3))
    page = opened(user, "All failure", subsystem("S", *parts, min=2, max=2), min_reliability=0.999998)
    assert page.assumption.isVisible()
    assert "meets the 99.9998% floor in" in page.range.text()
    assert "expected regret" in page.regret.text()
    user.click(page.keep_factor)
    assert (user.document.entered.error_factor, finished(user, page).assumption.isVisible()) == (3, False)

    known = subsystem("S", parts[0], parts[1] | {"error_factor": 1}, min=2, max=2)
    user.document.edit("Measure", user.document.entered.changed(subsystems=[known]))
    user.click(finished(user, page).adopt)
    assert user.design.design.subsystems[0].units == {"Known": 2}

    finished(user, page)
    user.document.set_settings(user.document.settings.changed(seed=7))
    assert finished(user, page).study.seed == 7
