import io
import zipfile
from pathlib import Path

import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment

from rapdesk.core.errors import RapDeskError
from tests.files.table.tables import (
    EXPECTED,
    imported,
    parts_of,
    rates_of,
    rewritten,
    rows_of,
    told,
    warned,
    workbook,
)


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


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(100_000_001))
    with pytest.raises(RapDeskError, match=r"unpacked.*100 MB"):
        imported(content.getvalue())


HEADER = ["Subsystem", "Component", "Reliability", "Cost"]


def formats(**codes):
    def dress(sheet):
        for address, code in codes.items():
            sheet[address].number_format = code

    return dress


def test_a_strict_workbook_reads_as_the_usual_kind():
    strict = rewritten(
        workbook(HEADER, *EXPECTED),
        ("schemas.openxmlformats.org/spreadsheetml/2006/main", "purl.oclc.org/ooxml/spreadsheetml/main"),
        (
            "schemas.openxmlformats.org/officeDocument/2006/relationships",
            "purl.oclc.org/ooxml/officeDocument/relationships",
        ),
    )
    assert rows_of(strict) == EXPECTED


@pytest.mark.parametrize("stored", ["<v />", "<v>0</v>"])
def test_formulas_that_were_never_calculated_are_worked_out(stored):
    content = workbook(HEADER, ["S", "A", "=EXP(-D2/7000)", "=350*2"], ["S", "B", 0.9, "=$D$2+D2"])
    result = imported(rewritten(content, ("<v />", stored), ("<v></v>", stored), ("<v/>", stored)))
    assert [part.uses["cost"] for part in parts_of(result)] == [700, 1400]
    assert parts_of(result)[0].life.reliability == pytest.approx(0.904837418)
    assert "D2" in told(result)


@pytest.mark.parametrize("formula", ["=-2^2", "=D2+1", "=SUM(C2:C9)", "=1/0", "=Other!A1"])
def test_a_formula_that_cannot_be_worked_out_is_not_zero(formula):
    with pytest.raises(RapDeskError, match=r"formula in D2 was never calculated.*recalculate"):
        imported(workbook(HEADER, ["S", "A", 0.9, formula]))


def test_an_error_is_no_name_but_may_be_a_note():
    with pytest.raises(RapDeskError, match="A2 holds the error #N/A"):
        imported(workbook(HEADER, ["#N/A", "A", 0.9, 1]))
    assert (
        parts_of(imported(workbook([*HEADER, "Vendor"], ["S", "A", 0.9, 1, "#N/A"])))[0].notes
        == "Vendor: #N/A"
    )


def test_hidden_rows_and_columns_are_named_and_rows_can_be_left_out():
    def hide(sheet):
        sheet.row_dimensions[4].hidden = sheet.column_dimensions["D"].hidden = True

    content = workbook(HEADER, *EXPECTED, change=hide)
    assert 'hidden in the workbook: column D "Cost"' in warned(imported(content))
    assert "hidden in the workbook: row 4" in warned(imported(content))
    assert imported(content, skips_hidden=True).problem.subsystem_names == ["Kühler"]


def test_a_merged_number_goes_to_each_of_its_rows():
    result = imported(workbook(HEADER, *EXPECTED, change=lambda sheet: sheet.merge_cells("D2:D3")))
    assert [part.uses["cost"] for part in parts_of(result)] == [1200.5, 1200.5, 3]
    assert "merged cells D2:D3" in warned(result)


@pytest.mark.parametrize(
    ("header", "value", "code", "mean"),
    [
        ("MTBF", 20, '0 "years"', 175200),
        ("MTBF (h)", 20, r"0\ \y\r", 175200),
        ("MTBF (h)", 5000, "0.0_%", 5000),
        ("MTBF (h)", 5000, '#,##0.0,"k"', 5000),
        ("MTBF (h)", 5000, '[Red]0.00E+00;"none"', 5000),
        ("MTBF", 100, "[h]:mm", 2400),
        ("Failure rate", 250, 'General" FIT"', 4e6),
        ("Failure rate per year", 0.02, "0%", 438000),
        ("Failure rate (%/year)", 0.02, "0%", 438000),
        ("Failure rate (%/year)", 2, '0"%"', 438000),
    ],
)
def test_a_unit_in_the_format_counts_and_mere_dress_does_not(header, value, code, mean):
    result = imported(workbook(["Part", header], ["A", value], change=formats(B2=code)))
    assert parts_of(result)[0].life.mean(1) == pytest.approx(mean)


def test_prices_formatted_in_two_currencies_are_refused():
    with pytest.raises(RapDeskError, match=r"row 3.*not in \$"):
        imported(workbook(HEADER, *EXPECTED, change=formats(D2='"$"#,##0', D3="#,##0 [$€-407]")))


def test_a_header_of_two_rows_with_merged_cells():
    def merge(sheet):
        for span in ("A1:A2", "B1:C1", "D1:D2"):
            sheet.merge_cells(span)

    result = imported(
        workbook(
            ["Part", "Weibull", None, "Cost"], [None, "Shape", "Scale (h)"], ["A", 2, 900, 5], change=merge
        )
    )
    assert (parts_of(result)[0].life.scale, parts_of(result)[0].uses) == (900, {"cost": 5})


def test_a_workbook_that_declares_entities_is_refused():
    with pytest.raises(RapDeskError, match="document type"):
        imported(
            rewritten(workbook(HEADER, *EXPECTED), ("<worksheet", '<!DOCTYPE a [<!ENTITY b "c">]><worksheet'))
        )


def test_a_long_wide_workbook_is_refused_unread_only_if_it_has_too_many_subsystems(monkeypatch):
    monkeypatch.setattr("rapdesk.files.table.source.xlsx._LONG", 5)
    monkeypatch.setattr("rapdesk.files.table.source.xlsx._WIDE", 2)

    def table(subsystems):
        rows = [[f"S{n % subsystems}", f"C{n}", 0.9] for n in range(8)]
        return workbook(["subsystem", "component", "reliability"], *rows)

    assert len(imported(table(2)).problem.subsystems) == 2
    with pytest.raises(RapDeskError, match="limit on subsystems"):
        imported(table(8))


def test_a_parts_list_takes_its_currency_from_the_cells_format():
    def dress(sheet):
        sheet["C2"].number_format = '"€"#,##0.00'

    result = imported(workbook(["Equipment", "MTBF (h)", "Unit price"], ["Pump", 5000, 7150.5], change=dress))
    assert (result.problem.resources[0].unit, parts_of(result)[0].uses) == ("€", {"cost": 7150.5})


def rich(text):
    """What stands in braces is raised."""
    runs = text.replace("}", "{").split("{")
    raised = InlineFont(vertAlign="superscript")
    return CellRichText([TextBlock(raised, run) if at % 2 else run for at, run in enumerate(runs) if run])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        *(
            ("MTBF (h)", f"500000{{{mark}}}")
            for mark in ("1", "12", "1)", "(2)", "a", "b)", "1,2", "*", "[3]")
        ),
        ("MTBF (years)", "500000{1} h"),
        ("MTBF (h)", "500000 h{2}"),
        ("MTBF{a} (h){2}", "500000"),
        ("MTBF (h)", "5×10{5}"),
        ("Failure rate (1/h)", "2×10{−}{6}"),
        ("Failure rate (10{-}{6} h{-}{1})", "2"),
        ("Failure rate (10{-6}/h){1)}", "2{4}"),
        ("Failure rate (10{-6/h)}", "2"),
    ],
)
def test_a_raised_mark_is_no_digit_but_an_exponent_counts(header, cell):
    result = imported(workbook(["Part", rich(header), rich("Cost{1)}")], ["A", rich(cell), rich("10{2}")]))
    assert (rates_of(result), parts_of(result)[0].uses) == ({"A": 2}, {"cost": 10})


@pytest.mark.parametrize(
    "code",
    ["[h]", "[mm]", "[s]", "h:mm", 'h"時"mm"分"', '[h]"小时"', 'd "d" h:mm', "dd:hh:mm", "[$-411][H]:MM"],
)
def test_a_duration_in_any_format(code):
    content = workbook(["Part", "FIT", "MTTR (h)"], ["A", 5, 1.25], change=formats(C2=code))
    assert parts_of(imported(content))[0].repair_time == 30


@pytest.mark.parametrize("number", [32, 33, 35, 56])
def test_a_duration_in_a_format_of_the_east_asian_editions(number):
    content = workbook(["Part", "FIT", "MTTR (h)"], ["A", 5, 1.25], change=formats(C2="h:mm"))
    assert (
        parts_of(imported(rewritten(content, ('numFmtId="20"', f'numFmtId="{number}"'))))[0].repair_time == 30
    )


@pytest.mark.parametrize("text", ["1d 6h", "1 day, 6:00:00", "29 h 60 min", "29時間60分"])
def test_a_duration_in_words(text):
    assert parts_of(imported(workbook(["Part", "FIT", "MTTR"], ["A", 5, text])))[0].repair_time == 30


@pytest.mark.parametrize(
    ("header", "value", "code", "cost"),
    [
        ("Cost (k€)", 1_200_000, "#,##0,", 1200),
        ("Cost (k€)", 1_200_000, '#,##0," k€"', 1200),
        ("Cost ($ million)", 1_200_000, "0.0,,", 1.2),
        ("Cost (€)", 1_200_000, '0.0,," M€"', 1_200_000),
        ("Cost", 1_200_000, "#,##0,", 1_200_000),
        ("Cost (€)", 1.2, '0.0"k"', 1200),
    ],
)
def test_a_scaled_format_is_read_as_its_header_says(header, value, code, cost):
    result = imported(workbook(["Part", "FIT", header], ["A", 5, value], change=formats(C2=code)))
    assert parts_of(result)[0].uses == {"cost": cost}


def test_an_indented_cell_marks_an_outline():
    def indent(sheet):
        sheet["A3"].alignment = sheet["A4"].alignment = Alignment(indent=1)

    content = workbook(["Item", "FPMH"], ["Rack", 9], ["Fan", 4], ["PSU", 5], change=indent)
    assert rates_of(imported(content)) == {"Fan": 4, "PSU": 5}


@pytest.mark.parametrize("fault", ["#DIV/0!", "=VLOOKUP(A3,X!A:B,2)"])
def test_a_fault_in_a_side_column_costs_only_that_column(fault):
    rows = ["Part", "FPMH", "MTBF (h)", "Cost", "Mass"], ["A", 2, 5e5, 1, 1], ["B", 4, fault, 1, fault]
    result = imported(workbook(*rows, ["Total", 6, None, "#REF!"]))
    assert (rates_of(result), result.problem.resource_names) == ({"A": 2, "B": 4}, ["cost"])
    assert all(address in warned(result) for address in ("C3", "E3"))


def open_document(*rows):
    """Each row is its attributes and its cells, and each cell is text, or its attributes and what it shows."""

    def cell(given):
        attributes, shown = ('office:value-type="string"', given) if isinstance(given, str) else given
        return f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "style", "table", "text")
    )
    lines = "".join(
        f"<table:table-row {own}>{''.join(map(cell, cells))}</table:table-row>" for own, *cells in rows
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f'<office:document-content {spaces}><office:automatic-styles><style:style style:name="T1">'
            '<style:text-properties style:text-position="super 58%"/></style:style></office:automatic-styles>'
            f'<office:body><office:spreadsheet><table:table table:name="Parts">{lines}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    return content.getvalue()


def typed(kind, value, shown):
    return f'office:value-type="{kind}" office:{"time-value" if kind == "time" else "value"}="{value}"', shown


DRESSED_ODS = open_document(
    ("", "Part", "Failure rate (%/year)", "MTTR (h)", "Cost (k€)", "Mass"),
    ("", "A", typed("percentage", 0.02, "2%"), typed("time", "PT30H00M00S", "30:00"), typed("float", 7000, "7"),
     ('office:value-type="string" office:string-value=""', "#REF!")),
    ('table:visibility="collapse"', "B", '4<text:span text:style-name="T1">1</text:span>',
     typed("float", 2, "2 days"), typed("float", 9, "9"), typed("float", 1, "1")),
)  # fmt: skip


@pytest.mark.parametrize(
    "content", [DRESSED_ODS, Path(__file__).with_name("dressed.xls").read_bytes()], ids=["ods", "xls"]
)
def test_other_kinds_of_workbook_keep_their_formats_errors_marks_and_hidden_rows(content):
    result = imported(content)
    assert [(round(part.life.rate * 8760, 9), part.repair_time, part.uses) for part in parts_of(result)] == [
        (0.02, 30, {"cost": 7}),
        (0.04, 48, {"cost": 9}),
    ]
    assert all(
        words in warned(result) for words in ("E2 holds the error #REF!", "hidden in the workbook: row 3")
    )


def test_an_open_document_that_repeats_a_cell_without_bound_is_refused():
    wide = 'office:value-type="string" table:number-columns-repeated="16000"', "x"
    with pytest.raises(RapDeskError, match="larger than any problem"):
        imported(open_document(('table:number-rows-repeated="1000000"', wide)))
