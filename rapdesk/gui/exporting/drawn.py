"""Writing the formats that need Qt: first the analysis, in any thread, and then the drawing, in the window's."""

from pathlib import Path
from typing import TypeAlias

from rapdesk.core.arrays import Steps
from rapdesk.files.disk import write_atomically
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.tradeoffs import TradeoffChart, tradeoffs_of
from rapdesk.files.report.blocks import Schematic
from rapdesk.files.report.contents import Report, report_of
from rapdesk.gui.exporting.figures import schematic_picture, tradeoff_picture
from rapdesk.gui.exporting.report import report_bytes
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.widgets.pictures import Picture

Subject: TypeAlias = Report | Schematic | TradeoffChart


def subject_of(chosen: Chosen, kind: str) -> Steps[Subject]:
    """`kind` is "pdf", "schematic" or "front"."""
    if kind == "schematic":
        return Schematic(chosen.design)
    if kind == "front":
        return (yield from tradeoffs_of(chosen))
    return (yield from report_of(chosen))


def picture_of(subject: Schematic | TradeoffChart, axes: Axes | None = None, caption: str = "") -> Picture:
    if isinstance(subject, Schematic):
        return schematic_picture(subject.design).captioned(caption)
    return tradeoff_picture(subject, axes).captioned(caption)


def export_drawn(subject: Subject, path: Path, axes: Axes | None = None, caption: str = "") -> Steps[None]:
    """The `caption` goes under a picture."""
    if isinstance(subject, Report):
        write_atomically(path, (yield from report_bytes(subject, axes)))
    else:
        picture_of(subject, axes, caption).save(path)
