import io
import zipfile

import pytest

from rapdesk.core.errors import RapDeskError
from tests.files.table.tables import (
    EXPECTED,
    imported,
    parts_of,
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
    with pytest.raises(RapDeskError, match="formula in D2 was never calculated"):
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
    monkeypatch.setattr("rapdesk.files.table.source.workbook._LONG", 5)
    monkeypatch.setattr("rapdesk.files.table.source.workbook._WIDE", 2)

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
