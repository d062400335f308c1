from rapdesk.core.model.decisions import STOCK, TEST_INTERVAL, VOTE
from tests.builders import problem, repaired, subsystem


def test_the_vote_interval_shelf_and_an_optional_subsystem_are_shown_changed_and_locked(user):
    system = problem(
        subsystem(
            "Sensors", repaired(rate=1e-6, undetected_rate=1e-6), votes=[1, 2], test_intervals=[4380, 8760]
        ),
        subsystem("Pump", repaired(lead_time=500), max_stock=2),
        subsystem("Twin", repaired(), optional=True),
        version=3,
        repairable=True,
        time_unit="h",
        mission_time=87_600,
        structure={"series": ["Sensors", {"parallel": ["Pump", "Twin"]}]},
    )
    user.open_example("two-trains", solve=False)
    user.document.edit("Replace", system)
    user.solve()
    view, bar = user.space.schematic.view, user.space.schematic.bar
    for name, changes in {
        "Sensors": [(bar.decisions[VOTE], "voting 2oo"), (bar.decisions[TEST_INTERVAL], "tested every year")],
        "Pump": [(bar.decisions[STOCK], "1 on the shelf")],
        "Twin": [(bar.part, "left out")],
    }.items():
        user.click_unit(view, name)
        for chooser, text in changes:
            user.until(chooser.isVisible)
            user.choose(chooser, text)
        user.click(bar.lock)
    user.solve()

    sensors, pump, twin = user.design.design.subsystems
    assert (sensors.required, sensors.test_interval, pump.stock, twin.units) == (2, 8760, 1, {})
    sensors, pump, twin = (card.face for card in view.drawing.cards)
    assert sensors.captions[:2] == ("tested every year", "voting 2oo4")
    assert (pump.stock, pump.captions[0]) == (1, "1 on the shelf")
    assert (twin.is_left_out, twin.captions) == (True, ("left out",))
    user.click_unit(view, "Twin")
    user.click(bar.more)
    assert user.design.design.subsystems[2].units == {"A": 1}
