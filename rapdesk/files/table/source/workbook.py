"""The rows of an XLSX workbook, in its usual or its Strict form.

The XML is read here because openpyxl knows no Strict form, gives a formula or its result but not both, and
tells of hidden and merged cells only in a mode too slow for a large table.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_FILE_BYTES, MAX_SUBSYSTEMS
from rapdesk.files.disk import TOO_LARGE
from rapdesk.files.table.cells import Cell, Fault, Grid, Row, letter, trimmed
from rapdesk.files.table.source.cell_formats import formatted
from rapdesk.files.table.source.formulas import calculated
from rapdesk.files.table.source.framing import MOST_COLUMNS

# A sheet this long and this wide takes seconds to parse, so its first column is looked at beforehand.
_LONG, _WIDE = MAX_SUBSYSTEMS + 1, 60
_FIRST_CELL = re.compile(rb'<c r="A\d+"[^>]*(?<!/)>(.*?)</c>', re.DOTALL)
_DEEPEST_FORMULA, _CHUNK = 20, 1 << 15
_TRUE = ("1", "true")


class Workbook:
    """`tabs` names the worksheets, and `hidden_tabs` those among them that are hidden."""

    def __init__(self, content: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        if sum(entry.file_size for entry in self._archive.infolist()) > MAX_FILE_BYTES:
            raise RapDeskError(
                f"the workbook, unpacked, {TOO_LARGE}. Copy the table to a workbook of its own."
            )
        names = self._archive.namelist()
        if "content.xml" in names or "xl/workbook.bin" in names:
            raise RapDeskError("this is an OpenDocument or binary workbook. Save it as XLSX or CSV.")
        main = next(path for kind, path in self._links("").values() if kind == "officeDocument")
        book, links = ElementTree.fromstring(self._read(main)), self._links(main)
        self._paths, self.hidden_tabs = {}, set()
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            kind, path = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
            if kind == "worksheet":
                self._paths[sheet.attrib["name"]] = path
                if sheet.get("state", "visible") != "visible":
                    self.hidden_tabs.add(sheet.attrib["name"])
        self.tabs = tuple(self._paths)
        self.from_1904 = any(each.get("date1904") in _TRUE for each in book.iterfind("{*}workbookPr"))
        # Programs that cannot calculate store 0 for every formula, and ask for a calculation on opening.
        self.is_uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iterfind("{*}calcPr"))
        self._parts = dict(links.values())
        self.formats = self._formats()
        self._strings: list[str] = []
        self._more_strings = self._shared_strings()

    def grid(self, tab: str) -> Grid:
        content = self._read(self._paths[tab])
        rows = content.count(b"</row>")
        is_huge = rows > _LONG and content.count(b"</c>") > _WIDE * rows
        if is_huge and len(set(_FIRST_CELL.findall(content))) > _LONG:
            raise RapDeskError(
                f"column A has more than {MAX_SUBSYSTEMS:,} different entries, the limit on subsystems. Remove some "
                f"rows. If they are not subsystems, cut the sheet down to {_WIDE} columns or save it as CSV."
            )
        return _SheetReader(self, content).grid

    def string(self, place: int) -> str:
        while len(self._strings) <= place:
            self._strings.append(next(self._more_strings))
        return self._strings[place]

    def _read(self, path: str) -> bytes:
        content = self._archive.read(path)
        # No workbook declares entities, which can expand without bound.
        if b"<!DOCTYPE" in (content.replace(b"\0", b"") if b"\0" in content[:4] else content):
            raise ValueError("it declares a document type")
        return content

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that the one at `path` refers to, by its id."""
        folder, name = posixpath.split(path)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in ElementTree.fromstring(self._read(posixpath.join(folder, "_rels", f"{name}.rels")))
        }

    def _formats(self) -> dict[str, str]:
        """The number format of each style that has one."""
        from openpyxl.styles.numbers import BUILTIN_FORMATS

        if "styles" not in self._parts:
            return {}
        styles = ElementTree.fromstring(self._read(self._parts["styles"]))
        # The built-in currency formats show the reader's own currency, whatever their codes say.
        codes = {
            str(key): code.replace('"$"', "").replace("$", "") for key, code in BUILTIN_FORMATS.items() if key
        }
        codes |= {
            each.attrib["numFmtId"]: each.attrib["formatCode"] for each in styles.iterfind("{*}numFmts/*")
        }
        used = (codes.get(style.get("numFmtId", "")) for style in styles.iterfind("{*}cellXfs/*"))
        return {str(place): code for place, code in enumerate(used) if code}

    def _shared_strings(self) -> Iterator[str]:
        for _, element in ElementTree.iterparse(io.BytesIO(self._read(self._parts["sharedStrings"]))):
            if element.tag.endswith("}si"):
                yield _text(element)
                element.clear()


class _SheetReader:
    def __init__(self, book: Workbook, content: bytes) -> None:
        self._book, self._content = book, content
        self._cells: dict[int, list[Cell]] = {}
        # The formula and the format of each cell that has no result, by row and column.
        self._formulas: dict[tuple[int, int], tuple[str, str]] = {}
        self._shared: dict[str, tuple[str, str]] = {}
        self.grid = Grid(self._rows())

    def _rows(self) -> Iterator[Row]:
        # The parser's events would cost more than the cells, so rows are taken from its tree as it grows.
        builder = ElementTree.TreeBuilder()
        top, parser, number = builder.start("top", {}), ElementTree.XMLParser(target=builder), 0
        for start in range(0, len(self._content), _CHUNK):
            parser.feed(self._content[start : start + _CHUNK])
            if is_last := start + _CHUNK >= len(self._content):
                parser.close()
            for data in top.iterfind("*/{*}sheetData"):
                finished = slice(None if is_last else -1)
                for element in data[finished]:
                    number = int(element.get("r", number + 1))
                    self._cells[number] = cells = self._row(element, number)
                    if element.get("hidden") in _TRUE:
                        self.grid.hidden_rows.add(number)
                    yield Row(number, cells)
                del data[finished]
        self._note_layout(top[0], number)
        for number, place in list(self._formulas):
            self._value(number, place, 0)

    def _note_layout(self, sheet: Element, last_row: int) -> None:
        for column in sheet.iterfind("{*}cols/*"):
            if column.get("hidden") in _TRUE:
                last = min(int(column.attrib["max"]), MOST_COLUMNS)
                self.grid.hidden_columns.update(range(int(column.attrib["min"]) - 1, last))
        for merged in sheet.iterfind("{*}mergeCells/*"):
            span = re.fullmatch(r"([A-Z]+)(\d+):[A-Z]+(\d+)", merged.attrib["ref"])
            if span and span[2] != span[3]:
                self.grid.merged.append((int(span[2]), min(int(span[3]), last_row), _place(span[1])))

    def _row(self, row: Element, number: int) -> list[Cell]:
        cells: list[Cell] = []
        place, formats = -1, self._book.formats
        for element in row:
            get = element.get
            address = get("r")
            place = _place(address.rstrip("0123456789")) if address else place + 1
            if not len(element):
                continue
            first = element[0]
            if (
                get("t", "n") == "n"
                and first.tag[-2:] == "}v"
                and first.text
                and get("s", "0") not in formats
            ):
                cell: Cell = _number(first.text)
            elif (cell := self._cell(element, number, place)) == "":
                continue
            if place != len(cells):
                cells += [""] * (place + 1 - len(cells))
            cells[place : place + 1] = (cell,)
        return cells

    def _cell(self, element: Element, number: int, place: int) -> Cell:
        kind, value, formula = element.get("t", "n"), "", None
        for child in element:
            if child.tag.endswith("}v"):
                value = child.text or ""
            elif child.tag.endswith("}f"):
                formula = self._formula(child, f"{letter(place)}{number}")
            elif child.tag.endswith("}is"):
                return _text(child)
        code = self._book.formats.get(element.get("s", "0"), "")
        if (
            formula is not None
            and kind == "n"
            and (not value or (value == "0" and self._book.is_uncalculated))
        ):
            self._formulas[number, place] = formula, code
            return Fault(f"={formula}")
        if kind == "n" and value:
            return formatted(_number(value), code, self._book.from_1904)
        if kind == "s" and value:
            return self._book.string(int(value))
        return Fault(value) if kind == "e" else str(value == "1") if kind == "b" else trimmed(value)

    def _formula(self, element: Element, address: str) -> str:
        """A formula that was filled down is stored only in its first cell."""
        group = element.get("si")
        if group is not None and element.text:
            self._shared[group] = element.text, address
        elif group in self._shared:
            from openpyxl.formula.translate import Translator

            text, origin = self._shared[group]
            return Translator(f"={text}", origin).translate_formula(address)[1:]
        return element.text or ""

    def _value(self, number: int, place: int, depth: int) -> Cell:
        cells = self._cells.get(number, [])
        if depth < _DEEPEST_FORMULA and (number, place) in self._formulas:
            formula, code = self._formulas.pop((number, place))
            result = calculated(formula, lambda letters, row: self._value(row, _place(letters), depth + 1))
            if result is not None:
                cells[place] = formatted(result, code, self._book.from_1904)
                self.grid.calculated.append(f"{letter(place)}{number}")
        return cells[place] if place < len(cells) else ""


def _number(text: str) -> Decimal:
    """A workbook stores 0.95 as 0.94999999999999996."""
    return Decimal(text if len(text) < 15 else repr(float(text)))


@lru_cache(maxsize=1024)
def _place(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no column {letters}")
    return sum((ord(each) - ord("A") + 1) * 26**power for power, each in enumerate(reversed(letters))) - 1


def _text(element: Element) -> str:
    """A string's text. A raised run, as in a heading's 10⁻⁶, gets a ^ before it."""
    text = ""
    for child in element:
        if child.tag.endswith("}t"):
            text += child.text or ""
        elif child.tag.endswith("}r"):
            run = child.findtext("{*}t", "")
            is_raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            text += "^" * (is_raised and run.lstrip("-−").isdigit()) + run
    return trimmed(re.sub(r"_x(00[0-7][0-9A-F])_", lambda code: chr(int(code[1], 16)), text))
