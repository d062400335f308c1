import pytest

from rapdesk.core.model.component import Component
from rapdesk.core.model.edits import edit_subsystem, new_problem
from rapdesk.text.lives import life_figure, own_unit, typed_life, with_typed_life


def typed(text, time_unit):
    problem = new_problem().changed(time_unit=time_unit)
    return with_typed_life(problem.subsystems[0].components[0], problem, text, own_unit(problem)), problem


@pytest.mark.parametrize(
    ("text", "time_unit", "rate", "shown"),
    [
        ("50 000 h", "h", 2e-5, "MTBF 50,000 h"),
        ("2e-5 /h", "h", 2e-5, "rate 2e-5 /h"),
        ("120 FIT", "years", 120e-9 * 8760, "rate 120 FIT"),
        ("5 yr", "h", 1 / 43_800, "MTBF 5 years"),
        ("0.02 per year", "h", 0.02 / 8760, "rate 0.02 per year"),
        ("1/50000", "h", 2e-5, "MTBF 50,000 h"),
        ("0 /h", "h", 0, "rate 0 /h"),
        ("400", "cycles", 0.0025, "MTBF 400 cycles"),
        ("400", "", 0.0025, "MTBF 400 time units"),
        ("40", "1000 h", 0.025, "MTBF 40 × 1000 h"),
    ],
)
def test_a_life_is_shown_as_it_was_typed_and_reads_back(text, time_unit, rate, shown):
    part, problem = typed(text, time_unit)
    assert (part.life.rate, typed_life(part, problem)) == (pytest.approx(rate), shown)
    again, _ = typed("{} {}".format(*life_figure(part, problem)), time_unit)
    assert again.life.rate == pytest.approx(rate)


def test_an_older_files_lives_share_their_roundest_unit_and_stay_in_the_older_format():
    problem = new_problem()
    parts = [
        Component(name=str(mtbf), life={"model": "exponential", "rate": 1 / mtbf})
        for mtbf in (30_000, 50_000, 70_000)
    ]
    problem = edit_subsystem(problem, 0, components=parts)
    assert [typed_life(part, problem) for part in parts] == [
        "MTBF 30,000 h",
        "MTBF 50,000 h",
        "MTBF 70,000 h",
    ]
    parts[0] = with_typed_life(parts[0], problem, "35000", "h")
    assert edit_subsystem(problem, 0, components=parts).version == 1


def test_a_unit_that_no_longer_converts_gives_way_to_the_systems_own():
    part, problem = typed("120 FIT", "h")
    assert typed_life(part, problem.changed(time_unit="cycles")) == "rate 1.2e-7 /cycle"
