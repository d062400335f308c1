"""What an import tells its user."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from rapdesk.core.model.problem import Problem
from rapdesk.files.table.questions import Question, Unanswered
from rapdesk.text.labels import listed

_MOST_NAMED = 20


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
    mission: str = "with --mission-time"
    questions: str = ""

    def answering(self, question: Question) -> str:
        """The question, and where to answer it: in the preview, or else by each answer's flags."""
        if self.questions:
            return f"Answer the question {self.questions}."
        ways = (f"For {answer.text}, use {answer.flags}." for answer in question.answers)
        return " ".join([question.text, *ways])


FLAGS = Controls()


@dataclass
class Account:
    """`facts` say what was read as what. `warnings` say what was assumed, and may change the answer.

    A remedy names a flag or a control of the preview, so it is kept apart from its warning, which outlives both.
    `layout` is what the rows were taken to be: alternatives, or in series.
    """

    controls: Controls = FLAGS
    facts: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    layout: str = ""
    _remedies: dict[str, str] = field(default_factory=dict)
    _rows: dict[str, dict[int, str]] = field(default_factory=dict)

    def warn(self, warning: str, remedy: str = "") -> None:
        self.warnings.append(warning)
        self._remedies[warning] = remedy

    def warn_of_row(self, number: int, warning: str, remedy: str = "", part: str = "") -> None:
        """A warning that is given once, with all its rows for "{rows}" and their parts for "{parts}"."""
        self._rows.setdefault(warning, {})[number] = part
        self._remedies[warning] = remedy

    def ask(self, question: Question) -> None:
        """Records a question whose likely answer has been taken, or refuses if it is a toss-up."""
        if question.is_toss_up:
            cause = question.doubt[0].lower() + question.doubt[1:]
            raise Unanswered(f"{cause} {self.controls.answering(question)}", question)
        if question in self.questions:
            return
        self.questions.append(question)
        self.warn(question.doubt, self.controls.answering(question))

    @property
    def all_warnings(self) -> list[str]:
        """Each with its remedy."""
        return [f"{warning} {remedy}".rstrip() for warning, remedy in self._worded().items()]

    def recorded_in(self, problem: Problem) -> Problem:
        """The problem with these warnings added to those of earlier imports."""
        warnings = tuple(dict.fromkeys([*problem.import_warnings, *self._worded()]))
        return problem if warnings == problem.import_warnings else problem.changed(import_warnings=warnings)

    def _worded(self) -> dict[str, str]:
        """Each warning in its final words, and its remedy."""
        worded = {warning: self._remedies.get(warning, "") for warning in self.warnings}
        for warning, rows in self._rows.items():
            parts = listed(list(rows.values()), _MOST_NAMED)
            worded[warning.replace("{rows}", rows_text(rows)).replace("{parts}", parts)] = self._remedies[
                warning
            ]
        return worded


def rows_text(numbers: Iterable[int]) -> str:
    distinct = [str(number) for number in dict.fromkeys(numbers)]
    return f"row{'s' * (len(distinct) > 1)} {listed(distinct)}"
