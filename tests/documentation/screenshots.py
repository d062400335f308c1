"""The guide's pictures, taken while walking through it."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QRect, Qt
from PySide6.QtTest import QTest

from rapdesk.files.bundled import example_path
from rapdesk.gui.importing.dialog import ImportDialog
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.shell.startup import make_application
from tests.documentation.tables import DOCS

PARTS = """Subsystem,Component,MTBF (h),Cost (k€),Part no
Power supply,Grid feed,83000,14,GF-2
,Diesel set,167000,26,DS-40
Pumps,End-suction,60000,12,ES-125
,Split-case,110000,21,SC-200
"""


def take_screenshots():
    application = make_application()
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(Home(Path(scratch), Path(scratch)))
        window.resize(1366, 740)
        window.show()
        document, space = window.document, window.workspace

        def shoot(name, widget=window, area=None):
            while window.solver.busy or space.verify.runner.busy:
                application.processEvents()
            QTest.qWait(400)
            widget.grab(area or widget.rect()).save(str(DOCS / "images" / f"{name}.png"))

        def middle():
            return QRect(
                space.splitters["rows"].mapTo(window, space.rect().topLeft()), space.splitters["rows"].size()
            ).adjusted(-4, -4, 280, 4)

        dialog = ImportDialog(window, PARTS, None)
        dialog.resize(760, 440)
        dialog.show()
        QTest.keyClicks(dialog.mission, "8760")
        shoot("import", dialog)
        dialog.close()

        window.files.open_path(example_path("pump-station"), is_example=True)
        window.solver.solve()
        shoot("main")

        document.select_row(len(document.run) * 3 // 4)
        document.keep_selected(baseline=True)
        document.select_row(len(document.run) // 2)
        document.keep_selected()
        baseline, proposal = document.shortlist
        document.set_shortlist(
            "Name", [baseline, proposal.changed(name="Proposal", notes="Best value for money")]
        )
        document.set_focus("Pumps")
        space.results.setCurrentWidget(space.shortlist)
        shoot("shortlist", area=middle())

        document.set_focus(None)
        space.schematic.tint.setChecked(True)
        space.results.setCurrentWidget(space.weak_links)
        shoot("weak-links", area=middle())

        show = space.presentation
        show.resize(1200, 680)
        show.show()
        QTest.keyClick(show.view, Qt.Key.Key_3)
        shoot("present", show)
        document.mark_saved(Path(scratch))
        window.close()
