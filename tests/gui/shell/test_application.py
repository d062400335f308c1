import subprocess
import sys

from rapdesk.files.project import load_project

# The real start-up, which is sent a file as macOS sends it, and then has unsaved work when Ctrl+C comes.
SCRIPT = """
import signal, sys
from pathlib import Path
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from rapdesk.gui.shell import startup
from rapdesk.gui.shell.application import open_windows
from rapdesk.gui.shell.preferences import Home
folder = Path(sys.argv[1])
Home.usual = lambda: Home(folder / "config", folder / "state")
application = startup.make_application()
application.sendEvent(application, QFileOpenEvent(str(folder / "work.rapdesk")))
def edit():
    for document in [window.document for window in open_windows() if window.document.path]:
        timer.stop()
        document.edit("Edit", document.problem.changed(name=document.problem.name + " edited"))
        signal.raise_signal(signal.SIGINT)
timer = QTimer(interval=10)
timer.timeout.connect(edit)
timer.start()
sys.exit(startup.run_window(None, False))
"""


def test_a_file_from_the_desktop_opens_and_ctrl_c_keeps_the_work_without_logging_a_crash(work):
    folder = work.parent
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT, folder], capture_output=True, text=True, timeout=120, check=False
    )
    (copy,) = (folder / "state" / "recovery").glob("*.rapdesk")
    assert (done.returncode, "Traceback" in done.stderr) == (130, False)
    assert load_project(copy).problem.name == "Satellite power chain edited"
    assert not (folder / "state" / "rapdesk.log").exists()
