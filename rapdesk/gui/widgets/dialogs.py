"""Questions and messages."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from rapdesk.core.errors import RapDeskError


def ask(
    parent: QWidget | None,
    text: str,
    answers: Sequence[str] = ("OK",),
    details: str = "",
    warning: bool = True,
) -> str:
    """Returns the answer chosen. The first is the default, and Escape gives the last."""
    box = QMessageBox(
        QMessageBox.Icon.Warning if warning else QMessageBox.Icon.NoIcon, "RapDesk", "", parent=parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setDetailedText(details)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.ActionRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(buttons[-1])
    box.exec()
    answer = next(
        (answer for answer, each in zip(answers, buttons, strict=True) if each is box.clickedButton()),
        answers[-1],
    )
    box.deleteLater()
    return answer


@contextmanager
def showing_errors(parent: QWidget) -> Iterator[None]:
    try:
        yield
    except RapDeskError as error:
        ask(parent, str(error))


def ask_open_path(parent: QWidget, title: str, filters: str, folder: Path) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), f"{filters};;All files (*)")
    return Path(name) if name else None


def ask_save_path(parent: QWidget, title: str, kinds: dict[str, str], suggested: Path) -> Path | None:
    """`kinds` maps suffixes to descriptions. A name typed without one of them gets the chosen kind's."""
    filters = {f"{text} (*{suffix})": suffix for suffix, text in kinds.items()}
    name, kind = QFileDialog.getSaveFileName(parent, title, str(suggested), ";;".join(filters))
    if not name or Path(name).suffix.lower() in kinds:
        return Path(name) if name else None
    path = Path(name + filters.get(kind, next(iter(kinds))))
    # The dialog asked about another name than the one that will be written.
    if path.exists() and ask(parent, f"{path.name} already exists.", ("Replace", "Cancel")) == "Cancel":
        return None
    return path
