import plistlib
import tomllib
from pathlib import Path

from packaging.requirements import Requirement

from rapdesk.files.project import SUFFIX

ROOT = Path(__file__).parents[1]


def test_the_releases_of_qt_that_crash_cannot_be_installed():
    needs = map(Requirement, tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"])
    qt = next(each for each in needs if each.name.startswith("PySide6"))
    assert list(qt.specifier.filter(["6.8.0", "6.8.0.2", "6.8.1", "6.9.1", "6.12.0", "6.12.1"])) == [
        "6.8.1",
        "6.12.1",
    ]


def test_the_macos_bundle_claims_project_files():
    declared = plistlib.loads((ROOT / "packaging" / "documents.plist").read_bytes())
    (document,), (kind,) = declared["CFBundleDocumentTypes"], declared["UTExportedTypeDeclarations"]
    assert document["LSItemContentTypes"] == [kind["UTTypeIdentifier"]]
    assert kind["UTTypeTagSpecification"]["public.filename-extension"] == [SUFFIX[1:]]
