"""What a table leaves open, as questions with answers that the preview and the command line can both give."""

from typing import NamedTuple

from rapdesk.core.errors import RapDeskError

# The flags that an answer may set, beside --column.
SHEET, TABLE, ROWS, ROLL_UPS, SIMILAR_NAMES = "sheet", "table", "rows", "roll-ups", "similar-names"
TEST_INTERVAL = "test-interval"


class Assignment(NamedTuple):
    """A role for the column at `place`, which `--column` finds by `header`. An empty `unit` leaves the header's."""

    place: int
    header: str
    role: str
    unit: str = ""


class Option(NamedTuple):
    """A flag without its dashes, and its value."""

    name: str
    value: str


class Answer(NamedTuple):
    """`text` completes "For …, use this flag". `effect` is a sentence on what follows from it."""

    text: str
    effect: str
    columns: tuple[Assignment, ...] = ()
    option: Option | None = None

    @property
    def flags(self) -> str:
        flags = [
            f'--column "{each.header}={each.role}{each.unit and ":"}{each.unit}"' for each in self.columns
        ]
        if self.option:
            name, value = self.option
            flags.append(f"--{name} {value}" if value.isalnum() else f'--{name} "{value}"')
        return " ".join(flags)


class Question(NamedTuple):
    """The first answer is the likely one. `doubt` is the warning that stands while nobody has answered.

    The likely answer of a toss-up is too weak to take unseen: only the preview, which shows it, goes on with it.
    """

    text: str
    doubt: str
    answers: tuple[Answer, ...]
    is_toss_up: bool = False

    @property
    def places(self) -> set[int]:
        """The columns that some answer changes."""
        return {each.place for answer in self.answers for each in answer.columns}


class Unanswered(RapDeskError):
    """The refusal to go on until a toss-up has been answered."""

    def __init__(self, message: str, question: Question) -> None:
        super().__init__(message)
        self.question = question
