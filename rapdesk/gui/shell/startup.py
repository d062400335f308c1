"""Starting Qt, with a remedy instead of an abort where the system lacks what it needs."""

import contextlib
import ctypes
import gc
import os
import signal
import sys
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING

from rapdesk import __version__
from rapdesk.core.errors import RapDeskError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

    from rapdesk.files.export.chosen import Chosen
    from rapdesk.gui.shell.main_window import MainWindow

DEBIAN_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libxkbcommon0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libxcb-cursor0 "
    "libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-render-util0 libxcb-shape0 libxcb-xkb1 "
    "libxkbcommon-x11-0"
)
_IS_LINUX = sys.platform.startswith("linux")


def missing_libraries(error: Exception) -> str:
    return (
        f"Qt cannot load ({error}). On Debian or Ubuntu, run:\n\n    sudo apt-get install {DEBIAN_PACKAGES}\n"
    )


def load_window_plugin() -> None:
    """Raises OSError where a library is missing. Qt itself would abort the process."""
    from PySide6.QtCore import QLibraryInfo

    ctypes.CDLL(f"{QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath)}/platforms/libqxcb.so")


def make_application() -> "QApplication":
    try:
        from PySide6.QtWidgets import QApplication

        if isinstance(running := QApplication.instance(), QApplication):
            return running
        if (
            _IS_LINUX
            and not os.environ.get("WAYLAND_DISPLAY")
            and os.environ.get("QT_QPA_PLATFORM", "xcb") == "xcb"
        ):
            load_window_plugin()
    except (ImportError, OSError) as error:
        raise RapDeskError(missing_libraries(error)) from None
    from rapdesk.gui.shell.application import Application

    application = Application(["rapdesk"])
    application.setApplicationName("RapDesk")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("rapdesk")
    return application


def keep_responsive(application: "QApplication", window: "MainWindow") -> None:
    from PySide6.QtCore import Qt, QTimer

    # Painting calls into Python often, and each call would otherwise wait 5 ms for a busy worker.
    sys.setswitchinterval(0.0002)
    # A collection that a worker triggers would destroy widgets outside the window's thread.
    gc.disable()
    gc.freeze()
    timer = QTimer(application, interval=1000)
    timer.timeout.connect(
        lambda: gc.collect(2 if gc.get_count()[2] > 60 else 1 if gc.get_count()[1] > 3 else 0)
    )
    timer.start()
    window.files.opened.connect(lambda: QTimer.singleShot(0, _set_aside_survivors))
    window.files.opened.connect(lambda: window.workspace.prepare(), Qt.ConnectionType.SingleShotConnection)


def _set_aside_survivors() -> None:
    """A full collection that walked a large project and the plotting libraries would pause the window."""
    gc.collect()
    gc.freeze()


def run_window(path: Path | None, fresh: bool) -> int:
    if _IS_LINUX and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise RapDeskError(
            "there is no display for the window. See 'rapdesk --help' for commands that need none."
        )
    application = make_application()
    from PySide6.QtCore import QTimer

    from rapdesk.gui.shell.application import interrupt
    from rapdesk.gui.shell.crashes import CrashReporter
    from rapdesk.gui.shell.main_window import MainWindow
    from rapdesk.gui.shell.preferences import Home
    from rapdesk.gui.state.jobs import finish_jobs

    with tempfile.TemporaryDirectory() if fresh else contextlib.nullcontext() as scratch:
        home = Home(Path(scratch), Home.usual().state) if scratch else Home.usual()
        # Left to the event loop, since Python's own handler raises in the middle of whatever slot is running.
        signal.signal(signal.SIGINT, lambda number, _: QTimer.singleShot(0, lambda: interrupt(128 + number)))
        window = MainWindow(home)
        CrashReporter(home.log, application).install()
        window.show()
        keep_responsive(application, window)
        QTimer.singleShot(0, lambda: window.files.begin(path))
        status = application.exec()
        for each in application.topLevelWidgets():
            finish_jobs(each)
    return status


def export_without_display(chosen: "Chosen", path: Path, kind: str) -> None:
    # Elsewhere the offscreen platform has no fonts, and the usual one needs no display.
    if _IS_LINUX:
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    make_application()
    from rapdesk.core.arrays import complete
    from rapdesk.gui.exporting.drawn import export_drawn, subject_of

    complete(export_drawn(complete(subject_of(chosen, kind)), path))
