import pytest

from rapdesk.core.errors import RapDeskError
from tests.files.table.tables import CLEAN, imported, names_of, parts_of, rows_of, told, warned


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("Part,MTBF (h)\nFan,1e5\nPSU,2e5", {"Fan": ["Fan"], "PSU": ["PSU"]}),
        ("Subsystem,Reliability\n1,0.9\n2,0.8", {"1": ["1"], "2": ["2"]}),
        ("id,type,FIT\n1,Diode,5\n2,Diode,6", {"Diode (1)": ["Diode"], "Diode (2)": ["Diode"]}),
        ("RefDes,Type,Package,FIT\nR1,Resistor,0402,1\nR2,Resistor,0603,2", {"R1": ["R1"], "R2": ["R2"]}),
        (
            "GEN UID,Unit Type,Category,FIT\n1_CT,CT,Oil,1\n2_CT,CT,Gas,1",
            {"1_CT": ["1_CT"], "2_CT": ["2_CT"]},
        ),
        ("Name,Category,FIT\nA,Pump,1\nB,Pump,2", {"A": ["A"], "B": ["B"]}),
        (
            "Assembly,Part,FIT\nPSU,Cap,1\n,Fuse,2\nCPU,Cap,3",
            {"PSU / Cap": ["Cap"], "Fuse": ["Fuse"], "CPU / Cap": ["Cap"]},
        ),
        (
            "Group,Subgroup,Subassembly,FIT\nA,X,Fan,1\n,,Pump,1\nB,X,Fan,1",
            {"A / X / Fan": ["Fan"], "Pump": ["Pump"], "B / X / Fan": ["Fan"]},
        ),
        (
            "System,Subsystem,Component,FIT\nA,Pump,P,1\n,,Q,1\nB,Pump,P,1",
            {"A / Pump": ["P", "Q"], "B / Pump": ["P"]},
        ),
        ("System,Subsystem,Component,FIT\nA,Pump,P,1\nB,Fan,P,1", {"Pump": ["P"], "Fan": ["P"]}),
        (
            "EquipmentType,SubType,FIT\nPump,Screw,1\nPump,Vane,1\nFan,Screw,1",
            {"Pump": ["Screw", "Vane"], "Fan": ["Screw"]},
        ),
        (
            "Equipment,Vendor,FIT\nPump,Acme,1\nPump,Bolt,1\nFan,Acme,1",
            {"Pump": ["Acme", "Bolt"], "Fan": ["Acme"]},
        ),
        ("Function,Part,FIT\nCool,Fan,1\nCool,Pump,1", {"Cool": ["Fan", "Pump"]}),
        ("Subsystem,Component,Vendor,FIT\nS,Fan,X,1\nS,Fan,Y,1", {"S": ["Fan (X)", "Fan (Y)"]}),
        ("Reference,Footprint,FIT\nC1,C_0402,1\nC2,C_0402,1", {"C1": ["C1"], "C2": ["C2"]}),
        ("Subsystem,Component,MTBF\nP,A,9\nSubtotal P,,9\nQ,B,9\nAverage,-,9", {"P": ["A"], "Q": ["B"]}),
        ("Part,MTBF\nA,9000\nB,900\nSystem,818", {"A": ["A"], "B": ["B"]}),
        ("Subsystem,Component 1,R 1,Component 2,R 2\nPump,Vane,0.9,Gear,0.8", {"Pump": ["Vane", "Gear"]}),
        ("Model,Film,Climate,AFR\nM,EVA,Hot,0.01\nM,POE,Hot,0.01", {"M (EVA)": ["M"], "M (POE)": ["M"]}),
        ("MTBF (h),Cost\n1000,5", {"Row 2": ["Row 2"]}),
        (",MTBF (h),Cost\nFan,1000,5", {"Fan": ["Fan"]}),
        ("# Format: Part,MTBF_hours\n# Fans, and more\nFan,1000", {"Fan": ["Fan"]}),
        ("Subsystem,Component,FIT\nK\u00fchler  1,A,1\nKu\u0308hler 1,B,1", {"Kühler  1": ["A", "B"]}),
        ("Subsystem,Component,FIT\nOil,Shell,1\nOil,Total,2", {"Oil": ["Shell", "Total"]}),
        (
            "Part,FIT\nA,1\nB,2\nTotal pressure sensor,7",
            {"A": ["A"], "B": ["B"], "Total pressure sensor": ["Total pressure sensor"]},
        ),
    ],
)
def test_which_rows_are_alternatives_and_what_they_are_called(content, names):
    assert names_of(imported(content)) == names


@pytest.mark.parametrize(
    "ending",
    ["Total,3,30", "TOTAL:,,30", "Grand total,3,", ",3,30", "System,3,30", "Total for the rack,3,30", "* at 40 °C",
     "Bracket,,4", "Bracket,n/a,4", "Bracket,TBD,",
     "Bracket,see note 2,4", "Note: typical, not guaranteed, values", "Part,FIT,Cost"],
)  # fmt: skip
def test_totals_footnotes_and_rows_with_no_life_are_left_out_and_named(ending):
    result = imported(f"Part,FIT,Cost\nA,1,10\nB,2,20\n{ending}")
    assert result.problem.subsystem_names == ["A", "B"]
    assert "row 4" in told(result) or ending.startswith("Part")


def test_all_of_a_quantity_is_needed():
    result = imported(
        "Subsystem,Component,Qty,FIT,Unit price,Total price\n"
        "Board,Cap,20,5,0.1,2\nBoard,CPU,,200,30,30\nBoard,DNP,0,1,1,0"
    )
    assert [(each.name, each.required, each.max) for each in result.problem.subsystems] == [
        ("Cap", 20, 23),
        ("CPU", 1, 4),
    ]
    assert [part.uses for part in parts_of(result)] == [{"cost": 0.1}, {"cost": 30}]
    assert "counts as 1 (row 3)" in warned(result)
    assert "quantity is 0: row 4" in warned(result)


@pytest.mark.parametrize("quantity", [2.5, 50_000])
def test_a_quantity_that_cannot_be_counted_becomes_one_unit(quantity):
    (whole,) = parts_of(imported(f"Part,Quantity,FIT,Cost\nJoint,{quantity},2,3"))
    assert (whole.life.rate, whole.uses["cost"]) == pytest.approx((quantity * 2e-9, quantity * 3))


def test_an_mtbf_of_zero_never_fails_but_is_no_alternative():
    result = imported("Type,Subtype,MTBF (h)\nPump,A,900\nPump,B,0\nPanel,C,0")
    assert [(part.name, part.life.rate) for part in parts_of(result)] == [("A", 1 / 900), ("C", 0)]
    assert "left out (row 3)" in warned(result)


def test_the_user_can_say_what_the_rows_are():
    assert list(names_of(imported(CLEAN, rows="series"))) == ["A", "B", "Valve"]
    assert names_of(imported("Assembly,Part,FIT\nS,A,1\nS,B,2", rows="alternatives")) == {"S": ["A", "B"]}


@pytest.mark.parametrize(
    "header",
    [
        ",Choice 1,,Choice 2,\nSubsystem,r,c,r,c",
        "Subsystem,Choice 1,,Choice 2,\n,r,c,r,c",
        "Subsystem,Choice 1,Choice 1,Choice 2,Choice 2\ni,r_ij,c_ij,r_ij,c_ij",
        "Stage,r1,c1,r2,c2",
        "i,Reliability,Cost,Reliability,Cost",
        "Subsystem,Choice 1 reliability,Choice 1 cost,Choice 2 reliability,Choice 2 cost",
        "Subsystem,reliability_1,cost_1,reliability_2,cost_2",
    ],
)
def test_choices_side_by_side(header):
    assert rows_of(f"{header}\n1,0.9,1,0.93,2\n2,0.95,3,-,-") == [
        ("1", "Choice 1", 0.9, 1),
        ("1", "Choice 2", 0.93, 2),
        ("2", "Choice 1", 0.95, 3),
    ]


def test_side_by_side_k_beside_a_rate_is_a_shape_and_a_fault_keeps_its_column():
    table = ",Choice 1,,,Choice 2,,\nSubsystem,λ,k,w,λ,k,w\n1,0.005,2,3,0.007,1,"
    assert [part.life.shape for part in parts_of(imported(table + "4"))] == [2, 1]
    with pytest.raises(RapDeskError, match="row 3, column G"):
        imported(table + "x4")


def test_of_fifty_columns_only_those_that_matter_are_read():
    junk = ",".join(f"Gauge {chr(65 + n // 26)}{chr(97 + n % 26)}" for n in range(47))
    for names, cells in (("UID", "G1"), ("Subsystem,Component", "S,G1")):
        result = imported(f"{names},{junk},MTTF Hr,Fuel Price $/MMBTU,Mass_kg\n{cells},{'7,' * 47}450,2,90")
        assert [(each.name, each.unit) for each in result.problem.resources] == [("mass", "kg")]
        assert 'Columns left out: "Gauge Aa"' in told(result)
