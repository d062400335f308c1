import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapdesk.core.arrays import complete
from rapdesk.core.errors import RapDeskError
from rapdesk.files.bundled import example_paths
from rapdesk.files.export.formats import export_components
from rapdesk.files.project import load_project
from rapdesk.files.table.columns import guess_columns
from rapdesk.files.table.headers import ROLES
from rapdesk.files.table.importing import import_sheet
from rapdesk.files.table.sheet import read_sheet, sheet_from_bytes
from tests.builders import part, problem, subsystem

CLEAN = "subsystem,component,reliability,cost\nKühler,A,0.95,1200.5\nKühler,B,0.925,2100\nValve,C,0.99,3\n"
EXPECTED = [("Kühler", "A", 0.95, 1200.5), ("Kühler", "B", 0.925, 2100), ("Valve", "C", 0.99, 3)]


def imported(content, **options):
    sheet = sheet_from_bytes(content.encode() if isinstance(content, str) else content, "parts")
    return import_sheet(sheet, guess_columns(sheet), **options)


def rows_of(content):
    return [
        (each.name, c.name, c.life.reliability, *c.uses.values())
        for each in imported(content).problem.subsystems
        for c in each.components
    ]


def workbook(*rows, change=lambda sheet: None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Cover page"])
    sheet = book.create_sheet("Parts")
    for row in rows:
        sheet.append(row)
    change(sheet)
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "sep=;\n" + CLEAN.replace(",", ";").replace(".", ","),
        "Parts, rev. 2\n\n SUBSYSTEM ; Component;Reliability (%);Cost (€)\n"
        "Kühler;A;95;1.200,50 €\n;B;92,5;2.100\n;;;\nValve;C;99;3\nTotal;;;3.303,50",
        'Sub-system,Part,Part no,Reliability,Cost\nKühler,A,1001,95%,"$1,200.50"\n'
        'Kühler,B,1002,92.5%,"$2,100"\nValve,C,7,99%,$3',
        "subsystem;component;reliability;cost\n;;-;[EUR]\nKühler\n;A;0,95;1 200,5\n;B;0,925;2\xa0100\nValve\n;C;0,99;3",
    ],
)
def test_tables_as_people_save_them(content):
    assert rows_of(content) == EXPECTED


def test_a_workbook_with_merged_cells_percentages_and_a_cover_sheet():
    def dress(sheet):
        sheet.merge_cells("A3:A4")
        sheet["C4"].number_format = "0.0%"

    assert (
        rows_of(
            workbook(["Title"], ["Subsystem", "Component", "Reliability", "Cost"], *EXPECTED, change=dress)
        )
        == EXPECTED
    )


def test_a_cyrillic_code_page_is_recognised_and_announced():
    result = imported(
        CLEAN.replace("Kühler", "Насосная станция").replace("Valve", "Клапан обратный").encode("cp1251")
    )
    assert result.problem.subsystem_names == ["Насосная станция", "Клапан обратный"]
    assert "cp1251" in result.notices[0]


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("failure rate", "2e-6"),
        ("Failure rate (1/h)", "0.000002"),
        ("MTBF (h)", "500000"),
        ("MTTF", "5E5"),
        ("MTBF [years]", "57.0776255707763"),
        ("FIT", "2000"),
        ("Failure rate (FIT)", "2000"),
        ("Failures per million hours", "2"),
        ("failures/10^6 h", "2"),
        ("FPMH", "2"),
        ("Failure rate per year", "0.01752"),
        ("Failure rate (per 1e6 h)", "2"),
        ("MTBF hours", "500000"),
        ("failure_rate", "2e-6"),
    ],
)
def test_rates_in_any_unit(header, value):
    result = imported(f"subsystem,component,{header}\nS,A,{value}")
    assert result.problem.subsystems[0].components[0].life.rate == pytest.approx(2e-6)
    assert result.needs_time


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("0.925", "92.5"), 'row 3, column C "reliability": "92.5" is above 1'),
        (CLEAN.replace("2100", "TBD"), 'row 3, column D "cost": "TBD" is not a number'),
        (CLEAN.replace("2100", "-5"), 'row 3, column D "cost": "-5" is negative'),
        (CLEAN.replace("2100", "2,100"), 'row 3, column E: "100" has no header'),
        (CLEAN.replace("2100", "$2100").replace(",3", ",€3"), 'row 4, column D "cost": "€3" is not in'),
        (CLEAN.replace("0.925", "n/a"), 'row 3, column C "reliability": "n/a" gives no life'),
        (CLEAN.replace(",B,", ",A,"), "row 3.*appears twice"),
        (CLEAN.replace("Valve", '"Valve'), "row 4.*quotation marks"),
        ("subsystem;component;MTBF\nS;A;1.234", 'row 2, column C "MTBF": "1.234" could mean 1.234 or 1234'),
        ("subsystem,component,MTBF (cycles)\nS,A,5", 'row 2.*unit "cycles"'),
        ("subsystem,component,MTBF,shape\nS,A,5,2", "row 2.*Erlang or Weibull"),
        ("subsystem,reliability\nS,0.9", "no column gives the component"),
        (CLEAN.replace("A", "Äöüé").encode().replace(b"Valve", b"V\xe4lve"), "line 4.*damaged"),
        (workbook(CLEAN.splitlines()[0].split(","), ["S", "A", 0.9, "=1+1"]), "row 2, column D.*formula"),
        (b"PK\x03\x04 cut short", "workbook cannot be read"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_what_is_wrong_or_ambiguous_is_placed(content, words):
    with pytest.raises(RapDeskError, match=words):
        imported(content)


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    with pytest.raises(RapDeskError, match=r"unpacked.*100 MB"):
        imported(content.getvalue())


def test_text_columns_are_kept_and_omissions_announced():
    result = imported(
        "Title\nsubsystem,component,reliability,cost,Supplier\nS,A,0.9,,Acme\nS,B,0.8,1,\nSource: catalogue"
    )
    assert result.problem.subsystems[0].components[0].notes == "Supplier: Acme"
    assert all(
        words in " ".join(result.notices) for words in ("Title", "count as 0 (row 3)", "Source: catalogue")
    )


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_the_exported_table_reads_back(suffix, tmp_path):
    awkward = problem(
        subsystem(
            "=1+1", part("<b>x</b>", Max=1.234, shape=2) | {"notes": 'a "b", c', "growth": {"Max": "-n+9"}}
        ),
        subsystem(
            "Kühler 冷却",
            part("Total", Max=0, shape=0),
            part("007", Max=1e-9, shape=1000),
            min=2,
            mixing=True,
        ),
        resources=[{"name": "Max", "unit": "kg"}, {"name": "shape"}],
    )
    for original in [
        awkward,
        *(load_project(path).problem for path in example_paths() if "fuzzy" not in path.name),
    ]:
        complete(export_components(original, tmp_path / f"parts{suffix}"))
        sheet = read_sheet(tmp_path / f"parts{suffix}")
        again = import_sheet(sheet, guess_columns(sheet)).problem
        assert (again.subsystems, again.mission_time, again.time_unit) == (
            original.subsystems,
            original.mission_time,
            original.time_unit,
        )
        assert [(each.name, each.unit) for each in again.resources] == [
            (each.name, each.unit) for each in original.resources
        ]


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


@given(tables() | st.binary(max_size=200) | damaged_workbooks())
def test_any_table_is_read_or_refused(content):
    try:
        assert imported(content).problem.subsystems
    except RapDeskError as error:
        assert str(error)
