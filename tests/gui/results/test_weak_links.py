from tests.builders import problem, subsystem


def test_weak_links_next_unit_and_lifetime(user):
    user.open_example("shared-load-6")
    panel, before = user.space.weak_links, user.design
    weakest = user.problem.subsystem_names[before.subsystem_unreliability.argmax()]
    user.click(user.space.schematic.tint)
    user.go("Weak links")
    user.until(lambda: panel.ranking)
    assert (panel.ranking[0], user.space.schematic.view.marks.tint[weakest]) == (weakest, 1)
    user.click(user.space.keep_button)
    user.go("Weak links")
    user.until(lambda: panel.next_unit.additions)
    user.click(panel.next_unit.add)
    assert user.design.reliability > before.reliability
    user.tab(user.space.results, "Over time")
    user.until(lambda: user.space.over_time.chart)
    larger, smaller = (float(line[1].text.replace(",", "")) for line in user.space.over_time.table.cells.rows)
    assert larger > smaller > user.problem.mission_time


def test_shares_that_add_up_to_more_than_the_whole_are_explained(user):
    pair = problem(subsystem("A"), subsystem("B"), structure={"parallel": ["A", "B"]})
    user.open_example("four-stages", solve=False)
    user.document.edit("Parallel", pair)
    user.solve()
    user.go("Weak links")
    user.until(lambda: user.space.weak_links.ranking)
    assert "add up to 200%" in user.space.weak_links.note.text()
