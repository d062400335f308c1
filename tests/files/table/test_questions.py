"""Where the reading is a guess, the import asks."""

import json
import shlex

import pytest

from rapdesk.cli import main
from rapdesk.files.table.answering import Answers
from rapdesk.files.table.choices import Choices
from rapdesk.files.table.guessing import guess_columns
from rapdesk.files.table.importing import import_sheet
from rapdesk.files.table.questions import Unanswered
from tests.files.table.tables import (
    CLEAN,
    asked,
    imported,
    names_of,
    parts_of,
    rates_of,
    sheet_of,
    told,
    warned,
)


def question_of(content):
    try:
        return imported(content, mission="1000").account.questions[0]
    except Unanswered as error:
        return error.question


OPEN = [
    ("pieza,averías (1/año),coste\nbomba,0.2,5", "Which column is the life?", "averías (1/año)=failure rate"),
    ("osa,luotettavuus\npumppu,0.98", "Which column is the life?", "luotettavuus=reliability"),
    ("pezzo,lotti,prob_guasto\npompa,4,0.02", "Which column is the life?", "prob_guasto=failure probability"),
    ("Subsystem,Component,Standtid,Cost\nS,A,9000,1", "Which column is the life?", "Standtid=MTBF"),
    ("peca,forma,escala\nbomba,1.5,9000", "Which column is the life?", "escala=MTBF"),
    ("Part,MTBF A (h),MTBF field (h)\nFan,9000,7000", "Which column is the MTBF?", "MTBF A (h)=MTBF"),
    ("Part,λ,β\nFan,8000,1.4", 'Is "λ" a rate or a Weibull scale?', "λ=scale"),
    ("Part,Lambda (years),k\nFan,12,2", 'Is "Lambda (years)" a rate or a Weibull scale?', "=scale"),
    ("Part,MTBF (h),Beta\nFan,8000,0.1", 'What does column C "Beta" hold?', "Beta=common cause"),
    ("Part,Failure rate\nFan,120", 'Which unit is column B "Failure rate" in?', "rate:FIT"),
    ("Part,MTBF (h),MTTR\nFan,9000,3", 'Which unit is column C "MTTR" in?', "MTTR:hours"),
    ("Type,Subtype,FIT\nTurbine,Rotor,5\nTurbine,Brake,9", "Are these rows alternatives?", "--rows series"),
    ("Type,Subtype,FIT\nPump,Vane,5\nPump,Gear,9\nFan,Axial,1", "Are these rows alternatives?", "--rows alt"),
    ("Type,Vendor,FIT\nPump,Acme,5\nPump,Bolt,9", "Are these rows alternatives?", "--rows alternatives"),
    ("Model,FIT\nX100,5\nX200,9", "Are these rows alternatives?", "--rows series"),
    ("Subsystem,Component,FIT\nSkid,Pump,5\nSkid,Motor,9", "Are these rows alternatives?", "--rows alt"),
    ("Item,What,FIT\nValve,Leaks,5\nValve,Stuck shut,9", 'What does column B "What" hold?', "=failure mode"),
    ("Item,Where,FIT\nValve,Inlet,5\nValve,Outlet,9", 'What does column B "Where" hold?', "Where=notes"),
    ("Part,eta (h),beta,t_0\nFan,900,2,50", "Go on without the failure-free time?", "t_0=notes"),
    ("Level,Item,FIT\n1,Rack,9\n2,Fan,4\n2,PSU,5", "Which rows count?", "--roll-ups parts"),
    ("Level,Item,FIT\n1,Rack,2\n2,Fan,4\n2,PSU,5", "Which rows count?", "--roll-ups all"),
    ("Item,FIT\nRack,9\nFan,4\nPSU,5", "Which rows count?", "--roll-ups all"),
    ("Part,FIT\nFan,4\n\nPart,MTBF (h)\nPump,900\nSeal,800", "Which table?", "--table 2"),
    ("Subsystem,Component,FIT\nFan,A,4\nfans,B,5", 'Are "Fan" and "fans" one subsystem?', "apart"),
]  # fmt: skip


@pytest.mark.parametrize(("content", "text", "likely"), OPEN)
def test_each_answer_has_flags_that_settle_the_question(content, text, likely, tmp_path, capsys):
    question = question_of(content)
    assert question.text == text
    assert likely in question.answers[0].flags
    (tmp_path / "parts.csv").write_text(content, encoding="utf-8")
    command = ["import", str(tmp_path / "parts.csv"), "--mission-time", "1000"]
    assert main(command) == (2 if question.is_toss_up else 0)
    assert all(answer.flags in told for told in [capsys.readouterr().err] for answer in question.answers)
    outcomes = set()
    for answer in question.answers:
        assert main([*command, *shlex.split(answer.flags)]) == 0
        out, lines = capsys.readouterr()
        assert text not in lines
        outcomes.add(json.dumps(json.loads(out)["subsystems"]))
    assert len(outcomes) == len(question.answers)


def test_another_answer_undoes_the_first():
    sheet, answers = sheet_of("Teil,Dauer,Chance\nFan,9000,0.9"), Answers()
    columns, question = guess_columns(sheet), question_of("Teil,Dauer,Chance\nFan,9000,0.9")
    for place, answer in enumerate(question.answers):
        answers.give(sheet, columns, question, answer)
        assert answers.standing([], columns) == {question: place}
        assert sum(each.role not in ("component", "leave out") for each in columns) == len(answer.columns)
        assert import_sheet(sheet, columns, Choices("1000")).problem.subsystems


def test_a_plain_table_raises_nothing_and_stays_in_the_first_format():
    result = imported(CLEAN)
    assert (asked(result), warned(result), result.problem.version) == ([], "", 1)


def test_warnings_stay_with_the_problem_but_their_remedies_do_not():
    result = imported("Part,Failure rate,Torque\nFan,120,7", mission="1 year")
    assert len(result.problem.import_warnings) == len(result.account.all_warnings) == 2
    assert "--" not in " ".join(result.problem.import_warnings)


@pytest.mark.parametrize(
    "header",
    [
        "Age (years)",
        "Hours a day",
        "Hours per year",
        "Starts/year",
        "Alpha 2",
        "α3",
        "Zorp",
        "MTBF target",
        "t0",
        "",
    ],
)
@pytest.mark.parametrize("names", ["Part", "Subsystem"])
def test_no_column_of_numbers_passes_in_silence(names, header):
    result = imported(f"{names},{header},MTBF (h),Cost\nFan,3,9000,5", mission="1000")
    assert f'B "{header}"' in warned(result) or (not header and "Column B was not read" in warned(result))


def test_labels_totals_and_what_the_user_has_settled_pass_in_silence():
    table = ",Part,Part no,Year,Qty,FIT,Total FIT,Price,Total price,Zorp\n0,Fan,12,2019,2,5,10,3,6,1"
    assert warned(imported(table, "Zorp=notes", mission="1000")) == ""


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Failures,Operating hours", "0,250000"),
        ("Drive days,Failures,AFR (%)", "10416.666667,0,0"),
        ("Failures,Population,Observation period (h)", "0,50,5000"),
    ],
)
def test_no_failures_observed_count_as_half_a_failure(header, cells):
    result = imported(f"Part,{header}\nNewcomer,{cells}", mission="1000")
    assert rates_of(result) == {"Newcomer": 2}
    assert 'no failure: "Newcomer"' in warned(result)


@pytest.mark.parametrize(
    "header",
    ["life_shape,life_scale", "WB_Beta,WB_Eta (h)", "beta_fail,eta_fail", "fitted k,fitted lambda", "Beta,ttf_eta",
     "tbf_beta,tbf_alpha", "ttfBeta,ttfEta", "β (est.),η hat"],
)  # fmt: skip
def test_a_scale_and_a_shape_are_known_as_a_pair(header):
    (part,) = parts_of(imported(f"Part,ttr_beta,ttr_eta,{header}\nIdler,1.1,8,1.8,5200", mission="1000"))
    assert part.life.to_data() == {"model": "weibull", "scale": 5200, "shape": 1.8}


@pytest.mark.parametrize(
    "header",
    ["Failure Mode & Cause", "Mode of failure", "Fault mode", "Failure mechanism", "Cause", "Failure type"],
)
def test_failure_modes_under_any_header_are_one_part(header):
    result = imported(f"Item,{header},FPMH\nChoke,Debris,2\nChoke,Sand,3\nJumper,Wax,1")
    assert rates_of(result) == {"Choke": 5, "Jumper": 1}


@pytest.mark.parametrize(
    ("first", "second", "is_asked"),
    [
        *((*pair, True) for pair in [
            ("Feed pump", "Feed Pumps"), ("Feed pump", "feed-pump"), ("Feedpump", "Feed pump"),
            ("Battery", "Batteries"),
            ("Compressor", "Compresor"), ("Valve", "Vlave"), ("Kühler", "Kuhler"), ("Pump 1", "Pump 01"),
            ("Pump, feed", "Feed pump"), ("Switch", "Switches"), ("Valve", "Valve."),
            ("Pump", "Pmup"), ("Fan", "Fan unit"),
        ]),
        *((*pair, False) for pair in [
            ("Pump A", "Pump B"), ("Pump 1", "Pump 2"), ("Motor", "Rotor"), ("Stage II", "Stage III"),
            ("Inlet valve", "Outlet valve"), ("AC-DC", "DC-AC"), ("1.2", "2.1"), ("Bus 1-12", "Bus 11-2"),
        ]),
    ],
)  # fmt: skip
def test_nearly_equal_subsystem_names_are_asked_about(first, second, is_asked):
    table = f'Subsystem,Component,Reliability,Cost\n"{first}",A,0.9,1\n"{second}",B,0.9,1'
    assert (len(names_of(imported(table))), second in warned(imported(table))) == (2, is_asked)
    assert len(names_of(imported(table, similar_names="joined"))) == 2 - is_asked


@pytest.mark.parametrize(
    "table",
    [
        "Lvl,Item,FPMH\n0,Radar,35\n1,Cabinet,30\n2,Fan,18\n2,Supply,12\n1,Antenna,5",
        "BOM level,Item,FPMH\n.1,Cabinet,30\n..2,Fan,18\n..2,Supply,12\n.1,Antenna,5",
        "Level,Item,FPMH\n2,Fan,18\n2,Supply,12\n1,Cabinet,30\n1,Antenna,5",
        "No.,Item,FPMH\n1,Cabinet,30\n1.1,Fan,18\n1.2,Supply,12\n2,Antenna,5",
        "No.;Item;FPMH\n1;Cabinet;30\n1,1;Fan;18\n1,2;Supply;12\n2;Antenna;5",
        "WBS,Item,FPMH\n1.0,Radar,35\n1.1,Cabinet,30\n1.1.1,Fan,18\n1.1.2,Supply,12\n1.2,Antenna,5",
        "Item,FPMH\nCabinet,30\n  Fan,18\n  Supply,12\nAntenna,5",
        "Ref,Item,FPMH\nA,Cabinet,30\nB,    Fan,18\nC,    Supply,12\nD,Antenna,5",
        "ID,Parent ID,Item,FPMH\n7,,Cabinet,30\n8,,Antenna,5\n9,7,Fan,18\n10,7,Supply,12",
        "Assembly,Part,FPMH\nCabinet,,30\n,Fan,18\n,Supply,12\nMast,Antenna,5",
        "Subsystem,Component,FPMH\nCabinet,,30\n,Fan,18\n,Supply,12\nAntenna,Dish,5",
        "Level,Item,MTBF (h)\n1,Cabinet,33333\n2,Fan,55555.555556\n2,Supply,83333.333333\n1,Antenna,200000",
        "Indenture,Nomenclature,FPMH\nA,Cabinet,30\nB,Fan,18\nB,Supply,12\nA,Antenna,5",
        "Level 1,Level 2,FPMH\nCabinet,,30\n,Fan,18\n,Supply,12\nAntenna,,5",
        "Item,Type,FPMH\nCabinet,Assembly,30\nFan,Part,18\nSupply,Part,12\nAntenna,Part,5",
        "Item no,Name,FPMH\n100,Cabinet,30\n110,Fan,18\n120,Supply,12\n200,Antenna,5",
        "Item,FPMH\nCABINET,30\nFan,18\nSupply,12\nAntenna,5",
        "Level,Item,Qty,FPMH\n1,Cabinet,2,15\n2,Fan,3,3\n2,Supply,1,6\n1,Antenna,1,5",
        "Level,Item,Qty,FPMH\n1,Cabinet,2,\n2,Fan,3,3\n2,Supply,1,6\n1,Antenna,1,5",
    ],
)
def test_roll_ups_count_once(table):
    assert rates_of(imported(table)) == {"Fan": 18, "Supply": 12, "Antenna": 5}


@pytest.mark.parametrize("mark", ["1 {}|1.1 {}|1.2 {}|2 {}", "{}|..{}|..{}|{}", "{}|- {}|- {}|{}"])
def test_an_outline_may_be_marked_in_the_names(mark):
    names = mark.format("Cabinet", "Fan", "Supply", "Antenna").split("|")
    table = "Item,FPMH\n" + "\n".join(
        f"{name},{rate}" for name, rate in zip(names, (30, 18, 12, 5), strict=True)
    )
    assert list(rates_of(imported(table)).values()) == [18, 12, 5]
    assert list(rates_of(imported(table, roll_ups="assemblies")).values()) == [30, 5]


def test_an_outline_that_only_partly_adds_up_is_not_guessed():
    with pytest.raises(Unanswered, match='level below them, but these are not: row 5 "Mast"'):
        imported("Level,Item,FIT\n1,Rack,9\n2,Fan,4\n2,PSU,5\n1,Mast,8\n2,Dish,3")


@pytest.mark.parametrize(
    "table",
    [
        "Figure,Pitch,Yaw\nMTBF (h),500000,250000\nCost,3,4",
        "Pitch,Yaw,Figure\n2,4,FPMH\n3,4,Cost",
        "Wind farm\nNo,Figure,Unit,Pitch,Yaw\na,Failure rate,FIT,2000,4000\nb,Cost,€,3,4",
        ",Pitch,Yaw,\nMinor,1.5,3,FPMH\nMajor,0.5,1,FPMH\n,3,4,Cost",
        ",,Pitch,Yaw\nFPMH,low,1,1\nFPMH,mean,2,4\nFPMH,high,9,9",
    ],
)
def test_parts_across_the_top(table):
    result = imported(table)
    assert rates_of(result) == {"Pitch": 2, "Yaw": 4}
    assert "transposed" in told(result)


@pytest.mark.parametrize(
    "table",
    [
        "Year,Fleet MTBF (h)\n2020,900\n2021,950\n2022,990\n\nEquipment,FPMH\nDoors,2\nBrakes,4",
        "Equipment,FPMH\nDoors,2\nBrakes,4\n\nSpares\nItem,Price\nHinge,30\nPad,8",
        "Equipment,FPMH\nDoors,2\nBrakes,4\n\nDepot,Staff\nNorth,30",
        "Period,MTBF (h),,Equipment,FPMH\nEarly,900,,Doors,2\n,,,Brakes,4",
    ],
)
def test_of_two_tables_the_one_with_the_parts_is_read(table):
    result = imported(table)
    assert rates_of(result) == {"Doors": 2, "Brakes": 4}
    assert "second table" in warned(result)


def test_a_repeated_header_or_a_section_is_no_second_table():
    result = imported("Part,FPMH,Note\nDoors,2,\n\nPart,FPMH,Note\nSeat,n/a,later\n\nBogie\nBrakes,4,")
    assert (rates_of(result), asked(result)) == ({"Doors": 2, "Brakes": 4}, [])


def test_the_chances_of_failure_modes_combine_but_ageing_modes_are_flagged():
    (part,) = parts_of(imported("Part,Failure mode,Failure probability\nChoke,Sticks,0.1\nChoke,Leaks,0.2"))
    assert part.life.reliability == pytest.approx(0.72)
    ageing = imported("Part,Failure mode,Beta,Eta (h)\nChoke,Sticks,2,2000\nChoke,Leaks,1.5,5000")
    assert "Spares for one mode alone are not real" in warned(ageing)
