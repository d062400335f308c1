"""Writing the formats that need Qt."""

from pathlib import Path

from rapdesk.files.disk import write_atomically
from rapdesk.files.export.chosen import Chosen
from rapdesk.gui.exporting.figures import schematic_picture, tradeoff_picture
from rapdesk.gui.exporting.report import report_bytes
from rapdesk.gui.plots.front import Axes
from rapdesk.gui.widgets.pictures import Picture


def picture_of(chosen: Chosen, picture: str, axes: Axes | None = None) -> Picture:
    """`picture` is "schematic" or "front"."""
    return (
        schematic_picture(chosen.designs.evaluation(chosen.lead))
        if picture == "schematic"
        else tradeoff_picture(chosen, axes)[0]
    )


def export_drawn(chosen: Chosen, path: Path, picture: str, axes: Axes | None = None) -> None:
    if path.suffix.lower() == ".pdf":
        write_atomically(path, report_bytes(chosen, axes))
    else:
        picture_of(chosen, picture, axes).save(path)
