"""The examples, icons and guide that ship with the application."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]


def resource_path(*parts: str) -> Path:
    """A wheel holds these inside the package; a checkout holds them beside it."""
    if (_PACKAGE / "resources").is_dir():
        return _PACKAGE.joinpath("resources", *parts)
    return (
        _PACKAGE.parent.joinpath(*parts)
        if parts[0] == "docs"
        else _PACKAGE.parent.joinpath("resources", *parts)
    )


def example_paths() -> list[Path]:
    return sorted(resource_path("examples").glob("*.json"))
