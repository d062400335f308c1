import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rapdesk.core.errors import RapDeskError
from rapdesk.files.table.roles import ROLES
from tests.files.table.tables import CLEAN, EXPECTED, imported, workbook


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("0.925", "92.5"), 'row 3, column C "reliability": "92.5" is above 1'),
        (CLEAN.replace("2100", "TBD"), 'row 3, column D "cost": "TBD" is not a number'),
        (CLEAN.replace("2100", "-5"), 'row 3, column D "cost": "-5" is negative'),
        (CLEAN.replace("2100", "2,100"), 'row 3, column E: "100" has no header'),
        (CLEAN.replace("2100", "$2100").replace(",3", ",€3"), 'row 4, column D "cost": "€3" is not in'),
        ("part,MTBF\nA,n/a\nB,soon", "no column gives the life.*--column"),
        ("part,MTBF (h)\nA,5\nB,20-35", "row 3, column B.*not a number"),
        ("part,MTBF (h)\nA,5\nB,#DIV/0!", "B3 holds the error #DIV/0!"),
        ("part,MTBF (h)\n#REF!,5", "A2 holds the error #REF!"),
        (CLEAN.replace(",B,", ",A,"), "row 3.*appears twice"),
        (CLEAN.replace("Valve", '"Valve'), "row 4.*quotation marks"),
        ("subsystem;component;MTBF\nS;A;1.234", 'row 2, column C "MTBF": "1.234" could mean 1.234 or 1234'),
        ("subsystem,component,MTBF\nS,A,5 m", 'row 2.*unit "m"'),
        ("part,MTBF (cycles),MTTR (h)\nA,5000,3", "both in cycle and in h"),
        ("subsystem,component,reliability,shape\nS,A,0.9,2", "row 2.*the duration of its reliability"),
        ("subsystem,component,MTBF (h),FIT\nS,A,5000,2", "row 2.*disagree"),
        ("subsystem,component,MTBF (h)\nS,A,0", "row 2.*MTBF of 0"),
        ("part,MTBF (h),distribution\nA,5000,Gumbel", 'life model "gumbel" is unknown'),
        ("part,scale (h),shape,location (h)\nA,900,2,50", "no life model has a failure-free time"),
        ("part,MTBF (h),cost\nA,9000,2\nB,50,000,3", 'row 3, column D: "3" has no header'),
        ("part,failures\nA,3", "time in service"),
        ("Ref,R,Tolerance\nR1,4700,5\nR2,220,1", 'no column gives the life.*may be in "R"'),
        (CLEAN.replace("A", "Äöüé").encode().replace(b"Valve", b"V\xe4lve"), "line 4.*damaged"),
        (
            workbook(CLEAN.splitlines()[0].split(","), ["S", "A", 0.9, "=VLOOKUP(B2,X!A:B,2)"]),
            "row 2, column D.*formula in D2",
        ),
        (b"PK\x03\x04 cut short", "workbook cannot be read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_wrong_or_ambiguous_is_placed(content, words):
    with pytest.raises(RapDeskError, match=words):
        imported(content)


def test_a_table_past_the_limit_is_refused_before_its_figures_are_read():
    with pytest.raises(RapDeskError, match=r"row 5002.*5,000 subsystems"):
        imported("part,MTBF (h),cost\n" + "".join(f"P{n},1000,{n or 'x1'}\n" for n in range(5001)))


HEADERS = st.sampled_from([*ROLES, "MTBF (h)", "FIT", "cost", "", "count", "growth: cost"])
CELLS = st.sampled_from(
    ["", "0", "1", "0.9", "2,5", "1.234", "95%", "1e9999", "1e-9999", "-", "€", "total", "٣", "5 h"]
) | st.text(max_size=5)


@st.composite
def tables(draw):
    header = [
        "subsystem",
        "component",
        draw(st.sampled_from(["reliability", "MTBF", "rate"])),
        *draw(st.lists(HEADERS, max_size=3)),
    ]
    rows = draw(st.lists(st.lists(CELLS, min_size=len(header) - 2, max_size=len(header) - 2), max_size=3))
    lines = [header, *(["S", f"C{number}", *row] for number, row in enumerate(rows))]
    return "\n".join(map(draw(st.sampled_from(";\t")).join, lines)).encode()


@st.composite
def damaged_workbooks(draw):
    content = bytearray(workbook(CLEAN.splitlines()[0].split(","), *EXPECTED))
    content[draw(st.integers(4, 4000))] = draw(st.integers(0, 255))
    return bytes(content)


@settings(max_examples=120)
@given(tables() | st.binary(max_size=200) | damaged_workbooks())
def test_any_table_is_read_or_refused(content):
    try:
        assert imported(content).problem.subsystems
    except RapDeskError as error:
        assert str(error)
