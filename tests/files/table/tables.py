"""Builds tables, and imports them."""

import io
import zipfile

import openpyxl

from rapdesk.files.table.choices import Choices, assign
from rapdesk.files.table.guessing import guess_columns
from rapdesk.files.table.importing import import_sheet
from rapdesk.files.table.sheet import sheet_from_bytes

CLEAN = "subsystem,component,reliability,cost\nKühler,A,0.95,1200.5\nKühler,B,0.925,2100\nValve,C,0.99,3\n"
EXPECTED = [("Kühler", "A", 0.95, 1200.5), ("Kühler", "B", 0.925, 2100), ("Valve", "C", 0.99, 3)]


def sheet_of(content, table=None):
    return sheet_from_bytes(content.encode() if isinstance(content, str) else content, "parts", table=table)


def imported(content, *assignments, table=None, **choices):
    sheet = sheet_of(content, table)
    columns = guess_columns(sheet)
    for assignment in assignments:
        assign(sheet, columns, assignment)
    return import_sheet(sheet, columns, Choices(**choices))


def parts_of(result):
    return [part for each in result.problem.subsystems for part in each.components]


def names_of(result):
    return {each.name: [part.name for part in each.components] for each in result.problem.subsystems}


def rates_of(result):
    """Each subsystem's first part's failures per million hours, for all the units that it needs."""
    return {
        each.name: round(1e6 * each.required / each.components[0].life.mean(1), 6)
        for each in result.problem.subsystems
    }


def asked(result):
    return [question.text for question in result.account.questions]


def told(result):
    return " ".join([*result.account.facts, *result.account.all_warnings])


def warned(result):
    return " ".join(result.account.all_warnings)


def rows_of(content):
    return [
        (each.name, part.name, part.life.reliability, *part.uses.values())
        for each in imported(content).problem.subsystems
        for part in each.components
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


def rewritten(content, *replacements):
    """A workbook with some of its XML replaced."""
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            text = source.read(name).decode()
            for old, new in replacements:
                text = text.replace(old, new)
            archive.writestr(name, text)
    return result.getvalue()
