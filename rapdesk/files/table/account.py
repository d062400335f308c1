"""What an import tells its user."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from rapdesk.text.labels import listed


class Controls(NamedTuple):
    """Where the user settles each kind of doubt. Each completes a sentence such as "Choose the unit …"."""

    role: str = "with --column HEADER=ROLE"
    unit: str = "with --column HEADER=ROLE:UNIT"
    decimal: str = "with --decimal"
    encoding: str = "with --encoding"
    sheet: str = "with --sheet"
    rows: str = "with --rows"
    repair: str = "with --no-repair"
    update: str = "with --update"
    hidden: str = "with --skip-hidden"


FLAGS = Controls()


@dataclass
class Account:
    """`facts` say what was read as what. `warnings` say what was assumed, and may change the answer."""

    controls: Controls = FLAGS
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    _rows: dict[str, list[int]] = field(default_factory=dict)

    def warn_of_row(self, number: int, warning: str) -> None:
        """A warning that is given once, with all the rows that it applies to in place of its "{rows}"."""
        self._rows.setdefault(warning, []).append(number)

    @property
    def all_warnings(self) -> list[str]:
        by_row = (warning.replace("{rows}", rows_text(numbers)) for warning, numbers in self._rows.items())
        return list(dict.fromkeys([*self.warnings, *by_row]))

    @property
    def lines(self) -> list[str]:
        return [*self.facts, *self.all_warnings]


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def rows_text(numbers: Iterable[int]) -> str:
    distinct = [str(number) for number in dict.fromkeys(numbers)]
    return f"row{'s' * (len(distinct) > 1)} {listed(distinct)}"
