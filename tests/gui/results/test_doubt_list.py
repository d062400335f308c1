from tests.cases import CASES


def test_doubts_are_remedied_or_accepted_beside_the_verdict(user):
    user.open(CASES / "doubts" / "no-common-cause.json")
    user.solve()
    summary = user.space.summary
    (line,) = summary.doubts.lines
    assert (summary.standing.text(), summary.standing.property("role")) == (
        "Proved best, but with 1 doubt",
        "warning",
    )
    user.click(line.remedy)
    user.settle()
    assert user.problem.subsystems[0].common_cause == 0.05
    assert "crews" in line.text.text()
    run = user.document.current_run
    user.click(line.accept)
    assert (summary.standing.text(), summary.standing.property("role")) == ("Proved best", "good")
    assert user.document.current_run is run
    assert not line.isVisible()
    user.click(summary.doubts.more)
    user.click(line.accept)
    assert not user.problem.accepted_doubts
