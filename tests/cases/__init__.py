"""Finds the reference cases and their answers. README.md in this folder says what they mean."""

import json
import os
from pathlib import Path

import pytest

from rapdesk.files.bundled import example_paths

CASES = Path(__file__).parent
# Others' data that may not be passed on, laid out like this folder. Most clones have none.
EXTRA_CASES = Path(os.environ.get("RAPDESK_EXTRA_CASES") or CASES.parents[2] / "shared")
EXTRA_PREFIXES = ("cases/ijoc/", "real/", "misread/real-")


def example_path(name):
    """Of a shipped example. Its file's name starts with its place in the gallery, which `name` leaves out."""
    return next(path for path in example_paths() if path.stem.partition("-")[2] == name)


def answers(*prefixes, folder="cases"):
    """The expected answer by file, for the cases of a folder whose names start with any of the prefixes."""
    found = _listed(CASES / folder)
    for path, answer in _listed(EXTRA_CASES / folder).items():
        if path.relative_to(EXTRA_CASES).as_posix().startswith(EXTRA_PREFIXES):
            found[path] = answer
    return {path: answer for path, answer in found.items() if _name(path, folder).startswith(prefixes or "")}


def cases(*prefixes, folder="cases"):
    """The same as pytest's parameters (path, answer)."""
    return [
        pytest.param(path, answer, id=_name(path, folder))
        for path, answer in answers(*prefixes, folder=folder).items()
    ]


def _listed(folder):
    index = folder / "expected.json"
    listed = json.loads(index.read_bytes()) if index.exists() else {}
    return {folder / name: answer for name, answer in listed.items()}


def _name(path, folder):
    root = CASES if path.is_relative_to(CASES) else EXTRA_CASES
    return path.relative_to(root / folder).as_posix()
