def test_a_design_is_edited_and_locked_on_the_schematic(user):
    user.open_example("erlang-14")
    schematic, best = user.space.schematic, user.design
    user.click_unit(schematic.view, "S2")
    user.click(schematic.bar.more)
    assert "over the weight limit" in user.space.summary.standing.text()
    user.click(schematic.bar.fewer)
    user.choose(schematic.bar.strategy, "active")
    assert user.space.summary.standing.text() == "Beaten by the solved design"
    user.choose(schematic.bar.part, "C3")
    user.click(schematic.bar.lock)
    locked = user.design.design.subsystems[1]
    user.solve()
    assert (user.design.design.subsystems[1], user.design.feasible) == (locked, True)
    assert user.design.reliability < best.reliability
    assert user.space.summary.standing.text() == "Proved best with the locks"
