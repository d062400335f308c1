"""Builds dist/RapDesk, which runs without Python: `python packaging/make_bundle.py`."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT, BUILD, BUNDLE = HERE.parent, HERE.parent / "build", HERE.parent / "dist" / "RapDesk"


def draw_icon() -> None:
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from rapdesk.gui.shell.startup import make_application

    make_application()
    from rapdesk.gui.widgets.theme import icon

    suffix = {"win32": "ico", "darwin": "icns"}.get(sys.platform, "png")
    if not icon("rapdesk").pixmap(256).save(str(BUILD / f"rapdesk.{suffix}")):
        sys.exit(f"Qt could not write the {suffix} icon.")


def main() -> None:
    sys.path.insert(0, str(ROOT))
    from rapdesk.gui.shell.startup import load_window_plugin, missing_libraries

    BUILD.mkdir(exist_ok=True)
    draw_icon()
    if sys.platform == "linux":
        # PyInstaller copies only the libraries that are installed, so a missing one would break the bundle.
        try:
            load_window_plugin()
        except OSError as error:
            sys.exit(missing_libraries(error))
    subprocess.run(
        [sys.executable, "-m", "PyInstaller", "--noconfirm", HERE / "rapdesk.spec"], cwd=ROOT, check=True
    )
    extras = [BUILD / "THIRD-PARTY-NOTICES.txt"]
    if sys.platform == "linux":
        extras += [
            BUILD / "rapdesk.png",
            *(HERE / name for name in ("rapdesk.desktop", "rapdesk.xml", "install.sh")),
        ]
    for path in extras:
        shutil.copy(path, BUNDLE)
    # A module that PyInstaller missed shows only at run time.
    program = BUNDLE / ("rapdesk-cli.exe" if sys.platform == "win32" else "rapdesk")
    for name in ("check.pdf", "check.xlsx"):
        example = ROOT / "resources" / "examples" / "01-pump-station.json"
        subprocess.run([program, "export", example, "-o", BUILD / name], check=True)
    print(f"Built {BUNDLE}")


if __name__ == "__main__":
    main()
