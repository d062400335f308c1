"""The pieces of a report. Their text is plain, never markup."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.files.export.tradeoffs import TradeoffChart


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: Literal["title", "heading", "subheading", "lead", "body", "muted", "good", "bad"] = "body"


class Tile(NamedTuple):
    label: str
    figure: str
    detail: str = ""


@dataclass(frozen=True)
class Tiles:
    tiles: Sequence[Tile]


@dataclass(frozen=True)
class Row:
    """`note` runs the table's whole width, under the cells. `marked` lists the places of shaded cells.

    A row of one cell is a band across the table, which heads the rows after it.
    """

    cells: Sequence[str]
    note: str = ""
    marked: Collection[int] = ()
    bold: bool = False


@dataclass(frozen=True)
class Table:
    """Without a `header`, each row's first cell is its label. `figures` lists the columns set to the right."""

    header: Sequence[str]
    rows: Sequence[Row]
    figures: Collection[int] = ()

    @classmethod
    def of_facts(cls, facts: Sequence[Sequence[str]]) -> "Table":
        return cls((), [Row(fact) for fact in facts])


class Bar(NamedTuple):
    """`lengths` are stacked. `is_own` marks the report's design, and `fits` one that is within the limits."""

    label: str
    lengths: Sequence[float]
    figure: str
    remark: str
    is_own: bool
    fits: bool


@dataclass(frozen=True)
class Bars:
    """`parts` names the lengths of a bar, if there are several."""

    bars: Sequence[Bar]
    parts: Sequence[str]


@dataclass(frozen=True)
class Schematic:
    design: Evaluation


Block: TypeAlias = Paragraph | Tiles | Table | Bars | Schematic | TradeoffChart
