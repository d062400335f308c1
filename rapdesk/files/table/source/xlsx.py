"""The rows of an XLSX workbook, in its usual or its Strict form.

The XML is read here because openpyxl knows no Strict form, gives a formula or its result but not both, and
tells of hidden and merged cells only in a mode too slow for a large table.
"""

import io
import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from rapdesk.core.errors import RapDeskError
from rapdesk.core.limits import MAX_SUBSYSTEMS
from rapdesk.files.table.cells import INDENT_STEP, Cell, CellGrid, ErrorValue, Row, indent_of, letter, trimmed
from rapdesk.files.table.source.archive import WorkbookZip
from rapdesk.files.table.source.cell_formats import built_in_formats, formatted, stored_number
from rapdesk.files.table.source.formulas import calculated
from rapdesk.files.table.source.framing import MOST_COLUMNS
from rapdesk.files.table.words.footnotes import joined_runs

# A sheet this long and this wide takes seconds to parse, so its first column is looked at beforehand.
_LONG, _WIDE = MAX_SUBSYSTEMS + 1, 60
_FIRST_CELL = re.compile(rb'<c r="A\d+"[^>]*(?<!/)>(.*?)</c>', re.DOTALL)
_DEEPEST_FORMULA, _CHUNK = 20, 1 << 15
_TRUE = ("1", "true")


class XlsxWorkbook:
    def __init__(self, archive: WorkbookZip) -> None:
        self._read = archive.read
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
        self.formats, self.indents = self._styles()
        self._strings: list[str] = []
        self._more_strings = self._shared_strings()

    def grid(self, tab: str) -> CellGrid:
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

    def _styles(self) -> tuple[dict[str, str], dict[str, int]]:
        """The number format of each style that has one, and the indent likewise."""
        if "styles" not in self._parts:
            return {}, {}
        sheet = ElementTree.fromstring(self._read(self._parts["styles"]))
        codes = {str(key): code for key, code in built_in_formats().items()}
        codes |= {
            each.attrib["numFmtId"]: each.attrib["formatCode"] for each in sheet.iterfind("{*}numFmts/*")
        }
        formats, indents = {}, {}
        for place, style in enumerate(sheet.iterfind("{*}cellXfs/*")):
            if code := codes.get(style.get("numFmtId", "")):
                formats[str(place)] = code
            for alignment in style.iterfind("{*}alignment[@indent]"):
                indents[str(place)] = int(alignment.attrib["indent"])
        return formats, indents

    def _shared_strings(self) -> Iterator[str]:
        for _, element in ElementTree.iterparse(io.BytesIO(self._read(self._parts["sharedStrings"]))):
            if element.tag.endswith("}si"):
                yield _text(element)
                element.clear()


class _SheetReader:
    def __init__(self, book: XlsxWorkbook, content: bytes) -> None:
        self._book, self._content = book, content
        self._cells: dict[int, list[Cell]] = {}
        # The formula and the format of each cell that has no result, by row and column.
        self._formulas: dict[tuple[int, int], tuple[str, str]] = {}
        self._shared: dict[str, tuple[str, str]] = {}
        self.grid = CellGrid(self._rows())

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
                cell: Cell = stored_number(first.text)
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
                return self._unindented(_text(child), element, number, place)
        code = self._book.formats.get(element.get("s", "0"), "")
        if (
            formula is not None
            and kind == "n"
            and (not value or (value == "0" and self._book.is_uncalculated))
        ):
            self._formulas[number, place] = formula, code
            return ErrorValue(f"={formula}")
        if kind == "n" and value:
            return formatted(stored_number(value), code, self._book.from_1904)
        if kind == "s" and value:
            return self._unindented(self._book.string(int(value)), element, number, place)
        return ErrorValue(value) if kind == "e" else str(value == "1") if kind == "b" else trimmed(value)

    def _unindented(self, text: str, element: Element, number: int, place: int) -> str:
        if indent := indent_of(text) + INDENT_STEP * self._book.indents.get(element.get("s", "0"), 0):
            self.grid.indents[number, place] = indent
        return trimmed(text)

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


@lru_cache(maxsize=1024)
def _place(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"no column {letters}")
    return sum((ord(each) - ord("A") + 1) * 26**power for power, each in enumerate(reversed(letters))) - 1


def _text(element: Element) -> str:
    """A string's text, with any spaces that indent it."""
    runs = []
    for child in element:
        if child.tag.endswith("}t"):
            runs.append((child.text or "", False))
        elif child.tag.endswith("}r"):
            is_raised = child.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
            runs.append((child.findtext("{*}t", ""), is_raised))
    text = runs[0][0] if len(runs) == 1 else joined_runs(runs)
    return re.sub(r"_x(00[0-7][0-9A-F])_", lambda code: chr(int(code[1], 16)), text)
