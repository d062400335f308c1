"""Lists as they come from the field: records with no failures, outlines in any notation, and unusual symbols."""

import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table.questions import Unanswered
from tests.files.table.tables import asked, imported, names_of, parts_of, rates_of, warned, workbook


@pytest.mark.parametrize(
    "content",
    [
        "Part,Breakdowns,Run time (h)\nOld,2,1000000\nNew,none,500",
        "Part,Observed failure rate (1/h),Hours in service\nOld,2e-6,1000000\nNew,0,500",
        "Part,Units installed,Hours each,Failed\nOld,100,10000,2\nNew,5,100,0",
        "Part,Failures,Hours,MTBF (h)\nOld,2,1000000,500000\nNew,0,500,inf",
        "Part,Failures,Hours,MTBF (h)\nOld,2,1000000,500000\nNew,0,500,>500",
        "Bauteil;Ausfälle;Betriebsstunden\nOld;2;1000000\nNew;0;500",
    ],
)
def test_no_failures_are_half_a_failure_however_they_are_written(content):
    result = imported(content, mission="100 h")
    assert rates_of(result) == {"Old": 2, "New": 1000}
    assert 'no failure: "New"' in warned(result)


def test_hours_of_use_do_not_make_a_stated_rate_of_0_an_observed_one():
    result = imported("Part,FIT,Operating hours\nFan,2000,24\nFrame,0,24", mission="100 h")
    assert [part.life.rate for part in parts_of(result)] == [2e-6, 0]
    assert 'never to fail (row 3): "Frame"' in warned(result)


def test_a_column_with_a_0_is_first_offered_as_a_count():
    with pytest.raises(Unanswered) as refusal:
        imported("Equipment,No. of trips,Service hours\nCompressor,4,80000\nTurbine,0,1000")
    assert refusal.value.question.answers[0].text.endswith("as time in service and failures")


@pytest.mark.parametrize(
    "marks",
    [
        ("1", "1a", "1b", "2"),
        ("A1", "A1A1", "A1A2", "A2"),
        ("10", "101", "102", "20"),
        ("Unit", "Card", "Card", "Unit"),
    ],
)
def test_a_roll_up_counts_once_whatever_marks_its_level(marks):
    rows = zip(marks, ("Rack,30", "Fan,18", "Supply,12", "Mast,5"), strict=True)
    header = "Tier" if marks[0] == "Unit" else "Ref"
    result = imported("\n".join([f"{header},Item,FPMH", *map(",".join, rows)]), mission="100 h")
    assert rates_of(result) == {"Fan": 18, "Supply": 12, "Mast": 5}


def test_plain_numbering_is_no_outline_though_rows_10_and_11_add_up_to_row_1():
    rates = [30, *range(101, 109), 18, 12]
    rows = (f"{number},Part {number},{rate}" for number, rate in enumerate(rates, start=1))
    assert len(rates_of(imported("\n".join(["No,Item,FPMH", *rows]), mission="100 h"))) == 11


@pytest.mark.parametrize("step", [1, -1])
def test_unmarked_sums_are_asked_about_when_nested_or_below_their_parts(step):
    content = "\n".join(["Item,FPMH", *["Radar,37", "Rack,30", "Fan,19", "Supply,11", "Mast,7"][::step]])
    assert asked(imported(content, mission="100 h")) == ["Which rows count?"]
    assert rates_of(imported(content, mission="100 h", roll_ups="parts")) == {
        "Fan": 19,
        "Supply": 11,
        "Mast": 7,
    }


def test_a_column_that_numbers_the_lines_is_no_part_of_a_transposed_table():
    result = imported("No,Figure,Unit,Pump,Valve\n1,MTBF,h,20000,50000\n2,MTTR,h,8,4")
    assert rates_of(result) == {"Pump": 50, "Valve": 20}


@pytest.mark.parametrize("header", ["theta (h),m", "weibull_lambda (h),weibull_rho"])
def test_a_scale_takes_the_figures_beside_it_for_its_shape(header):
    result = imported(f"Name,{header},Cost\nPump,52000,1.5,3", mission="100 h")
    assert parts_of(result)[0].life.to_data() == {"model": "weibull", "scale": 52000, "shape": 1.5}
    assert "was taken for the shape" in warned(result)


@pytest.mark.parametrize(("shape", "is_warned"), [(3, True), (1, False)])
def test_the_year_of_installation_matters_only_to_a_part_that_wears_out(shape, is_warned):
    result = imported(f"Part,Beta,Eta (h),Installed year\nBrake,{shape},20000,2009", mission="100 h")
    assert ("every unit starts new" in warned(result)) == is_warned


def test_rates_of_minor_and_major_failures_can_be_added_up():
    content = "Part,Minor failures per hour,Major failures per hour\nGearbox,4e-5,5e-6"
    answer = imported(content, mission="100 h").account.questions[0].answers[-1]
    assert answer.flags.count("=rate of one mode") == 2
    roles = [f"{size} failures per hour=rate of one mode" for size in ("Minor", "Major")]
    assert rates_of(imported(content, *roles, mission="100 h")) == {"Gearbox": 45}


@pytest.mark.parametrize(
    ("first", "second", "count"),
    [
        ("Heat exch.", "Heat exchanger", 1),
        ("Filter & dryer", "Filter and dryer", 1),
        ("Fan", "Fan.", 1),
        ("Comp. A", "Compressor B", 2),
        ("Comp. rack", "Common rack", 2),
    ],
)
def test_a_name_cut_short_may_be_joined_to_the_full_one(first, second, count):
    content = f"Subsystem,Component,Reliability,Cost\n{first},X,0.9,7\n{second},Y,0.95,9"
    assert len(names_of(imported(content, similar_names="joined"))) == count


def test_an_error_in_a_column_that_is_not_read_is_named():
    content = workbook(["Part", "MTBF (h)", "Supplier"], ["Fan", 5e4, "Acme"], ["Pump", 2e4, "#N/A"])
    result = imported(content, mission="100 h")
    assert rates_of(result) == {"Fan": 20, "Pump": 50}
    assert "C3 holds the error #N/A" in warned(result)


@pytest.mark.parametrize(
    "header", ["Redundancy level", "Installed number", "Spares number", "Downtime last year"]
)
def test_an_amount_that_ends_like_a_label_is_not_passed_over(header):
    assert header in warned(imported(f"Part,MTBF (h),{header}\nFan,20000,4\nPump,30000,3", mission="100 h"))


@pytest.mark.parametrize("header", ["Modo de falla", "Malfunction"])
def test_other_words_for_failure_modes(header):
    content = f"Item,{header},FPMH\nBomba,Fuga,2\nBomba,Atasco,5\nTubo,Rotura,1"
    assert rates_of(imported(content, mission="100 h")) == {"Bomba": 7, "Tubo": 1}


@pytest.mark.parametrize(
    "content",
    [
        "Part,Failures,Demands\nValve,3,1200\nRelay,0,800",
        "Part,Number of starts,Failures to start,MTTR (h)\nValve,1200,3,8\nRelay,800,0,8",
        "Part,No. of failures,Trials\nValve,3,1200\nRelay,0,800",
        "Part,Failures / demands\nValve,3 of 1200\nRelay,0/800",
    ],
)
def test_failures_out_of_demands_are_a_chance_on_demand(content):
    result = imported(content)
    assert [part.life.reliability for part in parts_of(result)] == [1 - 3 / 1200, 1 - 0.5 / 800]
    assert "half a failure" in warned(result)
    assert not result.needs_time and not result.problem.repairable


def test_more_failures_than_demands_are_refused():
    with pytest.raises(RapDeskError, match=r"row 2.*more failures \(30\) than demands \(12\)"):
        imported("Part,Failures,Demands\nValve,30,12")


def test_an_error_in_one_repair_time_leaves_only_that_one_to_be_entered():
    result = imported("Part,MTBF (h),MTTR (h)\nFan,50000,8\nPump,20000,#N/A")
    fan, pump = parts_of(result)
    assert result.problem.repairable
    assert (fan.repair_time, fan.blank, pump.blank) == (8, (), ("repair_time",))
    assert "C3 holds the error #N/A" in warned(result)
