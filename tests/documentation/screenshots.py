"""The guide's pictures, taken while walking through it."""

import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest

from rapdesk.files.bundled import example_path
from rapdesk.gui.importing.dialog import ImportDialog
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.shell.startup import make_application
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.widgets.layouts import reveal
from tests.documentation.tables import DOCS

PARTS = """Subsystem,Part,Part no,MTBF [years],MTTR_hours,Unit price
Screens,Bar screen,BS-2,1.2,6,"€7,150.00"
,Raked screen,RS-40,4.5,12,"€16,400.00"
Pumps,End-suction,ES-125,2.1,72,"€27,349.50"
,Split-case,SC-200,3.8,96,"€46,020.00"
Valve,Butterfly,BV-300,11,24,"€3,985.90"
Total,,,,,"€100,905.40"
"""


def pause():
    """In an event loop of its own, since `QTest.qWait` would keep the workers waiting."""
    loop = QEventLoop()
    QTimer.singleShot(300, loop.quit)
    loop.exec()


def take_screenshots():
    make_application()
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(Home(Path(scratch), Path(scratch)))
        window.resize(1366, 740)
        window.show()
        document, space = window.document, window.workspace

        def shoot(name, widget=window):
            pause()
            while any(runner.busy for runner in window.findChildren(Runner)):
                pause()
            pause()
            widget.grab().save(str(DOCS / "images" / f"{name}.png"))

        dialog = ImportDialog(window, PARTS, None)
        dialog.resize(1000, 560)
        dialog.show()
        shoot("import", dialog)
        dialog.close()

        window.files.open_path(example_path("pump-station"), is_example=True)
        window.solver.solve()
        shoot("main")

        knee = document.row
        document.select_row(len(document.run) * 3 // 4)
        document.keep_selected(baseline=True)
        document.select_row(knee)
        document.keep_selected()
        baseline, proposal = document.shortlist
        document.set_shortlist(
            "Name", [baseline, proposal.changed(name="Proposal", notes="Best value for money")]
        )
        document.set_focus("Pumps")
        reveal(space.shortlist)
        shoot("shortlist")

        document.set_focus(None)
        space.schematic.tint.setChecked(True)
        reveal(space.weak_links)
        shoot("weak-links")

        show = space.presentation
        show.resize(1200, 680)
        show.show()
        QTest.keyClick(show.view, Qt.Key.Key_3)
        shoot("present", show)
        show.close()

        document.mark_saved(Path(scratch))
        space.schematic.tint.setChecked(False)
        window.files.open_path(example_path("data-centre"), is_example=True)
        window.solver.solve()
        reveal(space.margins)
        shoot("margins")

        window.files.open_path(example_path("two-trains"), is_example=True)
        window.solver.solve()
        space.schematic.draw.setChecked(True)
        shoot("drawing", space.schematic)
        document.mark_saved(Path(scratch))
        window.close()
