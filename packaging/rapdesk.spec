# Run by make_bundle.py, which first puts the icon in build/.
import plistlib
import sys
from pathlib import Path

root = Path(SPECPATH).parent
sys.path[:0] = [str(root), SPECPATH]

from notices import write_notices
from PyInstaller.utils.hooks import copy_metadata

from rapdesk import __version__

analysis = Analysis(
    [str(root / "packaging" / "launch.py")],
    pathex=[str(root)],
    datas=[
        (str(root / "resources"), "rapdesk/resources"),
        (str(root / "docs"), "rapdesk/resources/docs"),
        *copy_metadata("moocore"),  # It looks up its own version on import.
    ],
    # Imported by name at run time.
    hiddenimports=["rapdesk.api", "scipy.special", "_cffi_backend"],
    # Optional imports of the dependencies, which RapDesk never reaches.
    excludes=[
        *("tkinter", "matplotlib", "pandas", "PIL", "IPython", "numba", "h5py", "lxml", "setuptools", "readline"),
        *("pytest", "hypothesis", "mypy", "rich", "pygments", "yaml", "psutil", "PySide6.QtNetwork", "pyqtgraph.examples"),
        *("scipy.stats", "scipy.optimize", "scipy.signal", "scipy.ndimage", "scipy.interpolate", "scipy.integrate"),
    ],
)
write_notices(root / "build" / "THIRD-PARTY-NOTICES.txt", [source for _, source, _ in analysis.binaries])
archive = PYZ(analysis.pure)
options = {"exclude_binaries": True}
if sys.platform == "win32":
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")), 0)
    facts = {"ProductName": "RapDesk", "FileDescription": "RapDesk", "ProductVersion": __version__}
    strings = info.StringTable("040904B0", [info.StringStruct(*fact) for fact in facts.items()])
    version = info.VSVersionInfo(info.FixedFileInfo(numbers, numbers), [info.StringFileInfo([strings])])
    options |= {"icon": str(root / "build" / "rapdesk.ico"), "version": version}

programs = [EXE(archive, analysis.scripts, name="rapdesk", console=sys.platform == "linux", **options)]
if sys.platform == "win32":
    # A windowed program has no standard output, so the command line gets one of its own.
    programs.append(EXE(archive, analysis.scripts, name="rapdesk-cli", console=True, **options))
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="RapDesk")
if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="RapDesk.app",
        icon=str(root / "build" / "rapdesk.icns"),
        version=__version__,
        info_plist=plistlib.loads((root / "packaging" / "documents.plist").read_bytes()),
    )
