"""Writing an export in the format that its file name asks for."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path

from rapdesk.core.arrays import Steps
from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.problem import Problem
from rapdesk.files.disk import write_atomically
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.fault_tree import fault_tree_bytes
from rapdesk.files.export.materials import material_rows
from rapdesk.files.export.spreadsheets import csv_bytes
from rapdesk.files.export.tables import about_rows, cut_set_rows, design_rows, importance_rows
from rapdesk.files.export.weak_points import weak_points
from rapdesk.files.export.workbook import xlsx_bytes
from rapdesk.files.table.writing import component_table

FAULT_TREE = ".xml"
_MOST_CUTS = 1000


def _json(chosen: Chosen) -> Steps[bytes]:
    lines = []
    for name, notes, design in zip(chosen.names, chosen.notes, chosen.designs.to_data(), strict=True):
        lines.append(
            json.dumps({"name": name, **({"notes": notes} if notes else {}), **design}, ensure_ascii=False)
        )
        yield None
    facts = {"system": chosen.problem.name, **({"data": chosen.basis} if chosen.basis else {})}
    head = "".join(f'  "{key}": {json.dumps(text, ensure_ascii=False)},\n' for key, text in facts.items())
    return ("{\n" + head + '  "designs": [\n    ' + ",\n    ".join(lines) + "\n  ]\n}\n").encode()


def _xlsx(chosen: Chosen) -> Steps[bytes]:
    found = yield from weak_points(chosen.design, _MOST_CUTS)
    sheets = {
        "Designs": design_rows(chosen),
        "Bill of materials": material_rows(chosen),
        "About": about_rows(chosen, found),
        "Components": component_table(chosen.problem),
        "Importance": importance_rows(chosen.problem, found),
        "Cut sets": cut_set_rows(found),
    }
    return (yield from xlsx_bytes(sheets))


DATA_FORMATS: dict[str, Callable[[Chosen], Steps[bytes]]] = {
    ".csv": lambda chosen: csv_bytes(design_rows(chosen)),
    ".json": _json,
    ".xlsx": _xlsx,
    FAULT_TREE: fault_tree_bytes,
}
# These need Qt, so `rapdesk.gui.exporting` draws them.
DRAWN_FORMATS = (".svg", ".png", ".pdf")
TABLE_FORMATS = (".csv", ".tsv", ".xlsx")


def format_of(path: Path, known: Iterable[str]) -> str:
    if path.suffix.lower() not in known:
        raise RapDeskError(
            f"{path}: the name does not say which format to write. End it with {', '.join(known)}."
        )
    return path.suffix.lower()


def export_designs(chosen: Chosen, path: Path) -> Steps[None]:
    write_atomically(path, (yield from DATA_FORMATS[format_of(path, DATA_FORMATS)](chosen)))


def export_components(problem: Problem, path: Path) -> Steps[None]:
    suffix, rows = format_of(path, TABLE_FORMATS), component_table(problem)
    steps = (
        xlsx_bytes({"Components": rows})
        if suffix == ".xlsx"
        else csv_bytes(rows, "\t" if suffix == ".tsv" else ",")
    )
    write_atomically(path, (yield from steps))
