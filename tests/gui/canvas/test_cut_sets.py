from rapdesk.core.analysis.variations import simplest_design
from rapdesk.gui.widgets.layouts import reveal


def test_cut_sets_are_listed_by_likelihood_and_lit_while_their_pane_is_open(user):
    user.open_example("two-trains", solve=False)
    user.document.edit_design(simplest_design(user.problem))
    pane, view = user.space.weak_links.cut_sets, user.space.schematic.view
    reveal(pane)
    user.until(lambda: pane.cuts)
    # With one unit each: 20 failures in a million hours for 6 h, against 100 for 48 h with 400 for 36 h.
    assert [set(cut.subsystems) for cut in pane.cuts[:2]] == [{"Intake"}, {"Electric pump", "Diesel pump"}]
    assert ('"Intake"' in pane.verdict.text(), view.marks.single) == (True, ["Intake"])
    assert [pane.table.cells.headers[1].text, pane.table.text_at(0, 1)] == ["Downtime (h/yr)", "1.1"]
    user.click_cell(pane.table, 1, 2)
    assert set(view.marks.lit) == {"Electric pump", "Diesel pump"}
    user.tab(user.space.results, "Trade-offs")
    assert not view.marks.lit
    assert not view.marks.single
