"""Light and dark colours, and icons drawn in them. Series follow Okabe and Ito's colour-blind-safe set."""

from dataclasses import dataclass
from functools import cache

from PySide6.QtCore import QByteArray, QObject, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

from rapdesk.files.bundled import resource_path


@dataclass(frozen=True)
class Colours:
    window: str
    base: str
    text: str
    muted: str
    line: str
    accent: str
    on_accent: str
    accent_wash: str
    standby: str
    standby_wash: str
    good: str
    bad: str
    bad_wash: str
    series: tuple[str, ...]


LIGHT = Colours(
    window="#f2f4f7",
    base="#ffffff",
    text="#1b2430",
    muted="#5a6675",
    line="#d0d6de",
    accent="#0b62a4",
    on_accent="#ffffff",
    accent_wash="#dcebf8",
    standby="#a86400",
    standby_wash="#fdf0d5",
    good="#007355",
    bad="#b93f00",
    bad_wash="#fde3d5",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"),
)
DARK = Colours(
    window="#20252c",
    base="#171b21",
    text="#e5e9ee",
    muted="#9ba7b5",
    line="#3c4550",
    accent="#62b3ee",
    on_accent="#0d1720",
    accent_wash="#1d3a52",
    standby="#f0b040",
    standby_wash="#45361a",
    good="#43cfa2",
    bad="#ff9060",
    bad_wash="#4d2716",
    series=("#56b4e9", "#f08030", "#2fc79b", "#e090c0", "#f0e442", "#4488dd", "#bbbbbb"),
)

_STYLE = """
QToolBar {{ border: 0; border-bottom: 1px solid {line}; background: {window}; spacing: 3px; padding: 3px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 2px 3px; }}
QToolButton:hover, QToolButton:checked {{ background: {accent_wash}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton[role="fold"]:checked {{ background: transparent; }}
*[role="primary"] {{ background: {accent}; color: {on_accent}; font-weight: 600;
    border: 1px solid {accent}; border-radius: 4px; padding: 3px 12px; }}
*[role="primary"]:hover, *[role="primary"]:focus {{ background: {accent}; border-color: {text}; }}
*[role="primary"]:disabled {{ background: {line}; border-color: {line}; color: {muted}; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="good"] {{ color: {good}; font-weight: 600; }}
QLabel[role="warning"] {{ color: {standby}; font-weight: 600; }}
QLabel[role="bad"] {{ color: {bad}; font-weight: 600; }}
QLabel[role="trial"] {{ background: {standby_wash}; border-radius: 4px; padding: 0 6px; }}
QLabel[role="error"] {{ background: {bad_wash}; border-left: 3px solid {bad}; padding: 4px; }}
QLineEdit[role] {{ border: 1px solid {line}; border-radius: 3px; padding: 2px; background: {base}; }}
QLineEdit[role]:focus {{ border-color: {accent}; }}
QCheckBox::indicator, QTableView::indicator, QRadioButton::indicator {{ width: 12px; height: 12px;
    border: 1px solid {muted}; border-radius: 3px; background: {base}; }}
QRadioButton::indicator {{ border-radius: 7px; }}
QCheckBox::indicator:checked, QTableView::indicator:checked {{ background: {accent}; border-color: {accent};
    image: url("{tick}"); }}
QRadioButton::indicator:checked {{ width: 6px; height: 6px; border: 4px solid {accent}; }}
QCheckBox::indicator:disabled, QRadioButton::indicator:disabled {{ border-color: {line}; }}
QCheckBox:focus, QRadioButton:focus {{ background: {accent_wash}; }}
QLineEdit[role="error"] {{ background: {bad_wash}; border: 1px solid {bad}; padding: 2px; }}
QFrame[role="card"] {{ background: {base}; border: 1px solid {line}; border-radius: 6px; }}
QFrame[role="card"] QScrollArea, QFrame[role="card"] QScrollArea > QWidget > .QWidget {{ background: {base}; }}
QPushButton[role="tile"] {{ background: {base}; border: 1px solid {line}; border-radius: 8px; }}
QPushButton[role="tile"]:hover, QPushButton[role="tile"]:focus {{ border: 2px solid {accent}; }}
QPushButton[role="link"] {{ border: 1px solid transparent; color: {accent}; text-align: left; padding: 2px; }}
QPushButton[role="link"]:hover, QPushButton[role="link"]:focus {{ border-color: {accent}; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 5px 9px; border: 0; border-bottom: 2px solid transparent; color: {muted}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar[role="workspaces"]::tab {{ padding: 6px 18px; font-weight: 600; border-bottom-width: 3px; }}
QTabBar[role="workspaces"]::tab:selected {{ color: {accent}; }}
QTabBar::tab:focus, QTabBar::tab:hover {{ background: {accent_wash}; }}
QTableView, QTreeView {{ border: 1px solid {line}; gridline-color: {window};
    selection-background-color: {accent_wash}; selection-color: {text}; }}
QTableView:focus, QTreeView:focus {{ border-color: {accent}; }}
QHeaderView {{ background: {base}; }}
QHeaderView::section {{ background: {base}; color: {muted}; border: 0; border-bottom: 1px solid {line};
    padding: 3px 4px; }}
QProgressBar {{ border: 0; border-radius: 3px; background: {line}; max-height: 6px; }}
QProgressBar::chunk {{ border-radius: 3px; background: {accent}; }}
QSplitter::handle {{ background: {window}; }}
QSplitter::handle:hover {{ background: {accent_wash}; }}
QToolTip {{ background: {base}; color: {text}; border: 1px solid {line}; padding: 3px; }}
"""


class _Theme(QObject):
    changed = Signal()
    colours = LIGHT
    style_sheet = ""


THEME = _Theme()


def apply_theme(name: str) -> None:
    """`name` is "light", "dark" or "system".

    Each main window takes `THEME.style_sheet` for itself. With a sheet on the application, Qt restyles a pane
    whenever it is put into a holder, and building the workspace takes twice as long.
    """
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    colours = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    if colours is THEME.colours and THEME.style_sheet:
        return
    THEME.colours = colours
    palette, role = QPalette(QColor(colours.window), QColor(colours.window)), QPalette.ColorRole
    for roles, colour in (
        ((role.Base, role.ToolTipBase), colours.base),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText), colours.text),
        ((role.Highlight, role.Link, role.Accent), colours.accent),
        ((role.HighlightedText,), colours.on_accent),
        ((role.PlaceholderText,), colours.muted),
        ((role.Button,), "#313943" if colours is DARK else "#f8f9fb"),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(colours.muted, 0.6))
    if not THEME.style_sheet:
        application.setStyle("Fusion")
    application.setPalette(palette)
    tick = resource_path("icons", "tick-dark.svg" if colours is DARK else "tick-light.svg")
    THEME.style_sheet = _STYLE.format(tick=tick.as_posix(), **vars(colours))
    THEME.changed.emit()


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def icon(name: str, colour: str | None = None) -> QIcon:
    return _icon_in(name, colour or THEME.colours.text)


@cache
def _icon_in(name: str, colour: str) -> QIcon:
    source = resource_path("icons", f"{name}.svg").read_text().replace("currentColor", colour)
    result = QIcon()
    for size in (16, 32, 64) if name != "rapdesk" else (32, 256):
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(QByteArray(source.encode())).render(painter)
        result.addPixmap(pixmap)
    return result
