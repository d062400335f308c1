def test_the_structure_tab_lists_a_networks_links_and_does_not_offer_to_scramble_them(user):
    user.open_example("two-trains", solve=False)
    page = user.space.structure
    user.tab(user.space.editor, "Structure")
    lines = [page.items[place,].text(0) for place in range(8)]
    assert lines[0] == "Intake (from In)  →  Switchboard, Diesel pump"
    assert lines[6:] == ["Switchboard (mirrored)  →  Air cooler", "Air cooler  →  Out"]
    user.click(page.tree.viewport(), page.tree.visualItemRect(page.items[1,]).center())
    assert page.kind.currentText() == "Network"
    assert not any(each.isEnabled() for each in (page.group_button, page.ungroup, page.up, page.down))
