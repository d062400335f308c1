"""The answers that a preview has been given, and how its questions stand."""

from dataclasses import dataclass, field

from rapdesk.files.table.choices import apply_answer
from rapdesk.files.table.questions import SHEET, TABLE, Answer, Question
from rapdesk.files.table.roles import Column
from rapdesk.files.table.sheet import Sheet


@dataclass
class Answers:
    """`options` has the value of each flag that an answer has set, and `presumed` the unconfirmed toss-ups.

    The import no longer asks a question that has been answered. It is kept here, so that the user can think again.
    """

    options: dict[str, str] = field(default_factory=dict)
    presumed: list[Question] = field(default_factory=list)
    _questions: dict[str, Question] = field(default_factory=dict)
    _answered: set[str] = field(default_factory=set)
    # The columns that each question is about, as they were before it was answered.
    _before: dict[str, dict[int, Column]] = field(default_factory=dict)

    def give(self, sheet: Sheet, columns: list[Column], question: Question, answer: Answer) -> None:
        """Changes the columns as the answer's flags would, in place of any earlier answer."""
        before = self._before.setdefault(question.text, {place: columns[place] for place in question.places})
        for place in before.keys() - {each.place for each in answer.columns}:
            columns[place] = before[place]
        apply_answer(sheet, columns, answer)
        if answer.option:
            self.options[answer.option.name] = answer.option.value
        self.presumed = [each for each in self.presumed if each.text != question.text]
        self._questions.setdefault(question.text, question)
        self._answered.add(question.text)

    def presume(self, sheet: Sheet, columns: list[Column], question: Question) -> None:
        self.give(sheet, columns, question, question.answers[0])
        self.presumed.append(question)

    def has_answer(self, question: Question) -> bool:
        return question.text in self._answered

    def standing(self, asked: list[Question], columns: list[Column]) -> dict[Question, int | None]:
        """The questions to show, in a steady order, each with the place of the answer that holds."""
        current = {question.text: question for question in asked}
        kept = {
            text: each for text, each in self._questions.items() if text in current or text in self._answered
        }
        self._questions = kept | {text: each for text, each in current.items() if text not in self._answered}
        return {
            question: self.holding(question, columns) if text in self._answered else 0
            for text, question in self._questions.items()
        }

    def holding(self, question: Question, columns: list[Column]) -> int | None:
        """The place of the answer that the columns and options agree with. The user may have changed them by hand."""
        for place, answer in enumerate(question.answers):
            has_option = not answer.option or self.options.get(answer.option.name) == answer.option.value
            has_columns = all(
                columns[each.place].role == each.role and each.unit in ("", columns[each.place].unit)
                for each in answer.columns
            )
            if has_option and has_columns:
                return place
        return None

    def of_sheet(self) -> "Answers":
        """Only those that chose the sheet and the table, which are all that hold for another table."""
        questions = {
            text: each for text, each in self._questions.items() if _option_of(each) in (SHEET, TABLE)
        }
        return Answers(
            {name: value for name, value in self.options.items() if name in (SHEET, TABLE)},
            [each for each in self.presumed if each.text in questions],
            questions,
            self._answered & questions.keys(),
        )

    def forget(self, option: str) -> None:
        self.options.pop(option, None)
        self._answered -= {text for text, each in self._questions.items() if _option_of(each) == option}
        self.presumed = [each for each in self.presumed if each.text in self._answered]


def _option_of(question: Question) -> str:
    option = question.answers[0].option
    return option.name if option else ""
