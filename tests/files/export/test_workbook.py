import io

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

from rapdesk.core.arrays import complete
from rapdesk.files.export.workbook import Formula, xlsx_bytes


def book_of(rows, **options):
    return openpyxl.load_workbook(io.BytesIO(complete(xlsx_bytes({"Parts": rows}))), **options)


@pytest.mark.parametrize("note", ["0123456789" * 7000, "🔧" * 20_000], ids=["long", "wide"])
def test_a_note_too_long_for_a_cell_says_where_it_continues(note):
    book = book_of([["Name", "Notes"], ["Pump", note]])
    start, _, pointer = book["Parts"]["B2"].value.partition(" [")
    rest = list(book["Long texts"].values)[1:]
    assert pointer == "continued on the sheet “Long texts”, row 2]"
    assert start + "".join(text for _, text in rest) == note
    assert all(
        cell == "Parts, cell B2" and len(text.encode("utf-16-le")) <= 2 * 32_767 for cell, text in rest
    )


@pytest.mark.parametrize("name", ["Pump_x0041_", "_x0041_x0042_", "_x005F_", "a_x41_b_"])
def test_a_name_that_looks_like_an_escape_reads_back_whole(name):
    assert unescape(book_of([["Name"], [name]])["Parts"]["A2"].value) == name


def test_a_note_that_just_fits_is_left_whole():
    book = book_of([["Notes"], ["x" * 32_767]])
    assert (book.sheetnames, len(book["Parts"]["A2"].value)) == (["Parts"], 32_767)


def test_a_formula_has_its_value_cached_and_text_that_looks_like_one_stays_text():
    rows = [["Text", "Sum"], ["=1+1#2</f><v/>", Formula("1+2", 3)]]
    assert list(book_of(rows)["Parts"].values)[1] == ("=1+1#2</f><v/>", "=1+2")
    assert list(book_of(rows, data_only=True)["Parts"].values)[1] == ("=1+1#2</f><v/>", 3)
