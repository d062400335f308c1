import pytest

from rapdesk.core.arrays import complete
from rapdesk.files.export.formats import export_components
from tests.files.table.tables import imported, parts_of, warned


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("MTTR_hours", "36"),
        ("MTTR", "36"),
        ("Mean time to repair (days)", "1.5"),
        ("Repair time", "36:00"),
        ("mttr_min", "2160"),
        ("Repair rate (1/day)", "0.66666667"),
        ("μ (1/h)", "0.027777778"),
        ("r (h)", "36"),
        ("Duration", "36"),
    ],
)
def test_repair_times_make_a_repairable_system(header, cell):
    result = imported(f"Part,λ (1/yr),{header}\nPump,0.5,{cell}")
    assert parts_of(result)[0].repair_time == pytest.approx(36)
    assert (result.problem.objectives, result.problem.mission_time, result.needs_time) == (
        ("availability",),
        8760,
        False,
    )


def test_repair_can_be_turned_off_and_is_off_while_a_time_is_missing():
    table = "Part,MTBF (h),MTTR (h)\nA,9000,8\nB,9000,"
    for result in (imported(table + "4", repair=False), imported(table)):
        assert (result.problem.repairable, parts_of(result)[0].repair_time, result.problem.resources) == (
            False,
            8,
            (),
        )
    assert "no repair time (row 3)" in warned(imported(table))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Beta", "0.05"),
        ("β", "5%"),
        ("β (%)", "5"),
        ("CCF beta", "0.05"),
        ("Beta factor", "0.05"),
        ("Common cause %", "5"),
    ],
)
def test_a_small_beta_is_a_common_cause(header, cell):
    (only,) = imported(f"Part,MTBF (h),{header}\nA,9000,{cell}").problem.subsystems
    assert (only.common_cause, only.components[0].life.model) == (0.05, "exponential")


PLANT = (
    "Subsystem,Component,MTBF (h),MTTR (h),Price (k€),Repair cost (€),Capacity (kW),Demand (MW),"
    "Crews,CCF,Type min,Type max\n"
    "Pumps,Big,4000,8,20,1500,1000,1,1,0.02,,2\n,Small,8000,6,9,500,250,,,0.05,,\nFeed,Grid,5000,2,1,0,,,,,1,1"
)


def test_a_plants_figures_are_read_in_their_units():
    result = imported(PLANT)
    pumps, feed = result.problem.subsystems
    assert (pumps.demand, pumps.crews, pumps.common_cause, pumps.max) == (1, 1, 0.05, 6)
    assert [(part.capacity, part.repair_cost, part.uses, part.max) for part in pumps.components] == [
        (1, 1.5, {"cost": 20}, 2),
        (0.25, 0.5, {"cost": 9}, None),
    ]
    assert (feed.components[0].min, feed.components[0].max, feed.demand) == (1, 1, None)
    assert "its largest was taken" in warned(result)


@pytest.mark.parametrize("repair", [True, False])
@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_plant_reads_back(repair, suffix, tmp_path):
    original, path = imported(PLANT, repair=repair, mission="10 years").problem, tmp_path / f"parts{suffix}"
    complete(export_components(original, path))
    assert imported(path.read_bytes()).problem == original.changed(import_warnings=())


def test_capacities_with_no_demand_are_not_said_to_be_used():
    result = imported("Part,MTBF (h),Output_pct_0,Output_pct_1\nPump,5000,0.4,0.6")
    assert not any("was used" in line for line in result.account.all_warnings)


@pytest.mark.parametrize(
    ("header", "cell"), [("Duty/Standby", "2+1"), ("Installed", "3"), ("Running hours per year", "2000")]
)
def test_an_unread_column_that_may_change_the_answer_gets_a_warning(header, cell):
    result = imported(f"Item,MTBF (h),{header}\nPump,5000,{cell}")
    assert any(header in line and "changes nothing" in line for line in result.account.all_warnings)
