"""Gathers the licences of everything in the bundle."""

import shutil
import subprocess
import sys
import sysconfig
import tomllib
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

_PREAMBLE = """RapDesk includes the software below, each under its own licence.

Qt, PySide6 and moocore are under the GNU Lesser General Public License. They are separate shared
libraries in the _internal folder, which you may replace. Their source is at
https://code.qt.io and https://github.com/multi-objective/moocore.
"""
_GNU_TEXTS = Path("/usr/share/common-licenses")


def write_notices(target: Path, binaries: list[str]) -> None:
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    sections = dict(_python_packages(project["dependencies"], set())) | dict(_system_packages(binaries))
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (licence := Path(folder, "LICENSE.txt")).exists():
            sections["Python"] = licence.read_text("utf-8")
    sections |= {path.name: path.read_text("utf-8") for path in _GNU_TEXTS.glob("*GPL-[23]*")}
    texts = (f"{'=' * 78}\n{title}\n{'=' * 78}\n{text}" for title, text in sections.items())
    target.write_text("\n\n".join([_PREAMBLE, *texts]), "utf-8")


def _python_packages(requirements: list[str], seen: set[str]) -> Iterator[tuple[str, str]]:
    for requirement in map(Requirement, requirements):
        if requirement.name in seen or (
            requirement.marker and not requirement.marker.evaluate({"extra": ""})
        ):
            continue
        seen.add(requirement.name)
        package = metadata.distribution(requirement.name)
        files = [each for each in package.files or [] if ".dist-info" in str(each) and _is_licence(str(each))]
        summary = package.metadata.get("License-Expression") or package.metadata.get("License") or ""
        yield (
            f"{package.name} {package.version}",
            "\n\n".join([summary, *(each.read_text("utf-8") for each in files)]),
        )
        yield from _python_packages(package.requires or [], seen)


def _is_licence(name: str) -> bool:
    return any(word in name.lower() for word in ("licen", "copying", "notice"))


def _system_packages(binaries: list[str]) -> Iterator[tuple[str, str]]:
    """The system's own libraries, where Debian's records say whose they are."""
    if not shutil.which("dpkg-query"):
        return
    names = [f"*/{Path(each).name}" for each in binaries if each.startswith(("/lib", "/usr/lib"))]
    owners = subprocess.run(["dpkg-query", "-S", *names], capture_output=True, text=True, check=False).stdout
    for package in sorted({line.split(":")[0] for line in owners.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield package, path.read_text("utf-8", errors="replace")
