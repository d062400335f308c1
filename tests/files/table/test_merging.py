import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.edits import new_problem
from rapdesk.core.model.kinds import Kind, new_system
from rapdesk.files.table.choices import Choices
from rapdesk.files.table.guessing import guess_columns
from rapdesk.files.table.merging import EVERYTHING, LIVES, PRICES, adding, updating
from rapdesk.text.lives import typed_life
from tests.files.table.tables import imported, names_of, parts_of, sheet_of, warned

TABLE = (
    "Subsystem,Component,MTBF,Cost (k€),Weight,Max,Mission time (years)\n"
    "Pump,A,10,1,5,3,2\nPump,B,20,2,6,3,2\nFan,A,5,3,7,2,2"
)


@pytest.fixture
def system():
    return imported(TABLE).problem


def merged(system, content, scope=None):
    sheet = sheet_of(content)
    table = (system, sheet, guess_columns(sheet, system.resource_names), Choices())
    return complete(updating(*table, scope) if scope else adding(*table))


def test_adding_never_overwrites_and_converts_to_the_systems_units(system):
    result = merged(
        system,
        "Subsystem,Component,MTBF (h),Price (€),Max\npump,a,1,1,9\npump,C,17520,500,9\nValve,V,8760,250,9",
    )
    pump = result.problem.subsystems[0]
    assert names_of(result) == {"Pump": ["A", "B", "C"], "Fan": ["A"], "Valve": ["V"]}
    assert (pump.components[:2], pump.max) == (system.subsystems[0].components, 3)
    assert (pump.components[2].life.rate, pump.components[2].uses) == (0.5, {"cost": 0.5})
    assert [change.component for change in result.changes] == ["C", "V"]
    assert 'has them already: "a"' in warned(result)
    assert "gives no weight" in warned(result)


def test_added_parts_replace_a_placeholder_and_go_into_the_selected_subsystem():
    def added(content, into):
        sheet = sheet_of(content)
        return complete(adding(new_problem(), sheet, guess_columns(sheet, ["cost"]), Choices(), into))

    vendors = "Part,MTBF (h),Cost\nAcme,900,5\nBest,2000,9"
    assert names_of(added(vendors, "Subsystem 1")) == {"Subsystem 1": ["Acme", "Best"]}
    assert names_of(added("Subsystem,Part,MTBF (h),Cost\nFan,A,900,5", "Subsystem 1")) == {"Fan": ["A"]}


def test_rows_pasted_into_a_new_plant_keep_its_crew_and_leave_blank_what_they_lack():
    plant = new_system(Kind.PLANT, "h")
    plant = plant.changed(subsystems=[plant.subsystems[0].changed(crews=1)])
    sheet = sheet_of("Subsystem,Part,MTBF (h),Cost (k€)\nFan,A,900,5")
    problem = complete(adding(plant, sheet, guess_columns(sheet, ["cost"]), Choices(), "Subsystem 1")).problem
    (fan,) = problem.subsystems
    assert (fan.crews, fan.components[0].blank, problem.resources[0].unit) == (1, ("repair_time",), "k€")


def test_an_update_fills_blanks_even_with_the_stand_ins_own_value():
    result = merged(new_problem(), "Part,MTBF (h),Cost\nPart 1,900,0", EVERYTHING)
    assert (parts_of(result)[0].blank, {change.old for change in result.changes}) == ((), {"none"})


def test_a_price_list_changes_prices_and_nothing_else(system):
    result = merged(system, "Part,Unit price (€),Weight\nb,2500,1\nZ,1,1", PRICES)
    assert result.changes == [("Pump", "B", "cost", "2", "2.5")]
    assert parts_of(result)[1] == system.subsystems[0].components[1].changed(uses={"cost": 2.5, "weight": 6})
    assert 'has the name: "Z"' in warned(result)


def test_lives_are_matched_within_their_subsystem(system):
    result = merged(
        system, "Subsystem,Component,Failures per year,Cost\nFan,A,0.5,99\nPump,B,,99\nValve,B,9,9", LIVES
    )
    assert [(part.life.rate, part.uses["cost"]) for part in parts_of(result)] == [
        (0.1, 1),
        (0.05, 2),
        (0.5, 3),
    ]


def test_a_subsystem_of_one_part_is_matched_by_its_own_name(system):
    assert merged(system, "Part,Cost\nFan,9\nPump,9", PRICES).changes == [("Fan", "A", "cost", "3", "9")]


def test_a_name_in_several_subsystems_is_updated_in_each_with_a_warning(system):
    result = merged(system, "Part,Cost\nA,9", EVERYTHING)
    assert [part.uses["cost"] for part in parts_of(result)] == [9, 2, 9]
    assert "all were updated" in warned(result)


@pytest.mark.parametrize(
    "table",
    [TABLE, "Assembly,Part,Qty,FIT,Cost\nX,Cap,2,1,3\nY,Cap,1,2,4", "id,type,FIT\n1,Diode,5\n2,Diode,6"],
)
def test_the_table_that_made_a_system_changes_nothing(table):
    system = imported(table, mission="2").problem
    for scope in (EVERYTHING, None):
        result = merged(system, table, scope)
        assert (result.problem, result.changes) == (system, [])


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Part,Cost ($)\nB,1", "needed in k€"),
        ("Part,Cost\nB,1\nB,2", "other figures"),
        ("Part,MTBF (cycles)\nB,9", "counts in years"),
    ],
)
def test_an_update_that_cannot_be_right_is_refused(system, table, words):
    with pytest.raises(RapDeskError, match=words):
        merged(system, table, EVERYTHING)


def test_an_empty_price_among_pasted_rows_stays_blank():
    sheet = sheet_of("Part\tReliability\tPrice\nA\t0.9\t5\nB\t0.95\t\nC\t0.8\t0")
    merged = complete(adding(new_problem(), sheet, guess_columns(sheet, ["cost"]), Choices(), "Subsystem 1"))
    assert [part.blank for part in merged.problem.subsystems[0].components] == [(), ("uses.cost",), ()]
    assert not merged.problem.import_warnings


@pytest.mark.parametrize(
    ("header", "cell", "shown"),
    [
        ("Failure rate (per million hours)", "45", "rate 45 per million hours"),
        ("Failure rate (E-6/hr)", "45", "rate 45 per million hours"),
        ("Failure rate (1/year)", "0.02", "rate 0.02 /year"),
        ("MTBF (h)", "50000", "MTBF 50,000 h"),
        ("MTBF (h)", "120 FIT", "rate 120 FIT"),
        ("MTBF (million hours)", "1.5", "MTBF 1.5 million hours"),
        ("MTBF (months)", "70", "MTBF 70 months"),
    ],
)
def test_a_life_keeps_the_tables_unit_only_if_asked(system, header, cell, shown):
    def first_part(name, choices):
        sheet = sheet_of(f"Subsystem,Component,{header}\nPump,{name},{cell}")
        table = (system, sheet, guess_columns(sheet, system.resource_names), choices)
        problem = complete(updating(*table, LIVES) if name == "A" else adding(*table)).problem
        return next(part for part in problem.components if part.name == name)

    for name in ("A", "New"):
        kept = first_part(name, Choices(keeps_life_units=True))
        assert typed_life(kept, system) == shown
        assert first_part(name, Choices()) == kept.changed(life_unit="")
