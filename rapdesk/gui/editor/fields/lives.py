"""The columns of a component's life, from what each life model says of itself."""

from collections import Counter
from dataclasses import dataclass

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.lives import LIVES, Figure, Life
from rapdesk.core.model.component import Component
from rapdesk.core.model.life_edits import CONSTANT_RATE, life_as
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import Column
from rapdesk.gui.editor.fields.common import MORE
from rapdesk.text.numbers import parse_typed
from rapdesk.text.quantities import parse_rate, parse_time, stated_time_unit
from rapdesk.text.refusals import reason_of
from rapdesk.text.units import per, states_rate

(_RATE,) = CONSTANT_RATE.figures
_EITHER = "Any unit will do, and either form: 50 000 h, 5 years, 120 FIT, 1/50000."
_MORE_HELP = {
    "rate": "Any unit will do, such as 120 FIT or 0.02 /year.",
    "time": "Any unit will do, such as 5 years.",
}


@dataclass
class LifeDisplay:
    """Whether a constant failure rate is shown, and a bare number read, as an MTBF."""

    as_mtbf: bool = False

    def suit(self, problem: Problem) -> None:
        """Choose the form in which more of the figures are round, since that is how they were given."""

        def digits(number: float) -> int:
            return len(f"{number:.9e}".partition("e")[0].rstrip("0"))

        rates = filter(None, constant_rates(problem))
        votes = Counter(digits(1 / rate) < digits(rate) for rate in rates if digits(1 / rate) != digits(rate))
        self.as_mtbf = votes[True] > votes[False]


def constant_rates(problem: Problem) -> list[float]:
    lives = (part.life for each in problem.subsystems for part in each.components)
    return [getattr(life, _RATE) for life in lives if type(life) is CONSTANT_RATE]


def life_columns(problem: Problem, display: LifeDisplay) -> list[Column[Component]]:
    models = {model.title: model for model in LIVES.values()}
    reader = _Reader(problem, display)
    figures: dict[str, dict[str, Figure]] = {}
    # Every model's first figure comes before any shape.
    for place in range(max(len(model.figures) for model in LIVES.values())):
        for model in LIVES.values():
            for name, figure in list(model.figures.items())[place : place + 1]:
                figures.setdefault(name, {})[model.title] = figure
    columns: list[Column[Component]] = [
        Column(
            "life",
            "Life",
            "\n".join(
                ["How a unit fails.", *(f"{title}: {each.summary}." for title, each in models.items())]
            ),
            lambda part: part.life.title,
            lambda part, title: part.changed(life=life_as(models[title], part.life, problem)),
            choices={title: model.summary for title, model in models.items()},
            reshapes=True,
        )
    ]
    for name, meanings in figures.items():
        columns.append(_figure_column(reader, name, meanings))
        if name == _RATE:
            columns.append(_mtbf_column(reader))
    return [*columns, _mean_column(problem)]


@dataclass(frozen=True)
class _Reader:
    problem: Problem
    display: LifeDisplay

    def shows_mtbf(self, life: Life) -> bool:
        return self.display.as_mtbf and type(life) is CONSTANT_RATE

    def with_figure(self, life: Life, name: str, text: str) -> Life:
        unit = self.problem.time_unit
        if _is_only_a_reliability(life):
            if name in life.figures and (stated_time_unit(text) or "/" in text):
                return self._first_rate(text)
            if model := next((each for each in LIVES.values() if next(iter(each.figures)) == name), None):
                life = life if model is type(life) else life_as(model, life, self.problem)
        if name not in life.figures:
            raise _not_for(life)
        dimension = life.figures[name].dimension
        if dimension == "rate":
            value = parse_rate(text, unit, or_time=type(life) is CONSTANT_RATE)
        else:
            value = parse_time(text, unit) if dimension == "time" else parse_typed(text)
        try:
            return life.changed(**{name: value})
        except RapDeskError as error:
            reason = reason_of(error, {key: figure.label for key, figure in life.figures.items()})
            if _is_only_a_reliability(life) and value > 1:
                reason += f" For an MTBF, add its unit, as in 50 000 {unit or 'h'}."
            raise RapDeskError(reason) from None

    def with_mtbf(self, life: Life, text: str) -> Life:
        if type(life) is not CONSTANT_RATE and not _is_only_a_reliability(life):
            raise _not_for(life)
        if text == "∞":
            return CONSTANT_RATE.like(0, 1)
        return CONSTANT_RATE.with_mean(_parse_mean(text, self.problem.time_unit))

    def _first_rate(self, text: str) -> Life:
        """A time or a rate typed over a reliability. The system's first goes on being shown as it was typed."""
        life = CONSTANT_RATE.like(parse_rate(text, self.problem.time_unit, or_time=True), 1)
        if not constant_rates(self.problem):
            self.display.as_mtbf = not states_rate(text)
        return life


def _figure_column(reader: _Reader, name: str, meanings: dict[str, Figure]) -> Column[Component]:
    figure, unit = next(iter(meanings.values())), reader.problem.time_unit
    lines = [f"{title}: {each.help}" if len(meanings) > 1 else each.help for title, each in meanings.items()]

    def get(part: Component) -> float | None:
        life = part.life
        return getattr(life, name) if name in life.figures and not reader.shows_mtbf(life) else None

    return Column(
        f"life.{name}",
        figure.label,
        "\n".join([*lines, _EITHER if name == _RATE else _MORE_HELP.get(figure.dimension, "")]).strip(),
        get,
        lambda part, text: part.changed(life=reader.with_figure(part.life, name, text)),
        {"rate": per(unit), "time": unit}.get(figure.dimension, ""),
        invented=True,
    )


def _mtbf_column(reader: _Reader) -> Column[Component]:
    return Column(
        "life.mtbf",
        "MTBF",
        f"The mean time that a unit runs before it fails: 1 / its failure rate.\n{_EITHER}",
        lambda part: part.life.mean(1) if reader.shows_mtbf(part.life) else None,
        lambda part, text: part.changed(life=reader.with_mtbf(part.life, text)),
        reader.problem.time_unit,
        invented=True,
    )


def _mean_column(problem: Problem) -> Column[Component]:
    def get(part: Component) -> float | None:
        return part.life.mean(1) if part.life.shape_field else None

    def put(part: Component, text: str) -> Component:
        life = part.life
        if not life.shape_field:
            raise _not_for(life)
        return part.changed(life=life.with_mean(_parse_mean(text, problem.time_unit), life.standard_shape))

    help_text = "The mean life. Typing one keeps the shape of the life, and stretches it to this mean."
    return Column("life.mean", "MTBF", help_text, get, put, problem.time_unit, sections=(MORE,))


def _parse_mean(text: str, unit: str) -> float:
    if (mean := parse_time(text, unit, or_rate=True)) <= 0:
        raise RapDeskError(f"This must be above 0, not {quoted(text)}.")
    return mean


def _is_only_a_reliability(life: Life) -> bool:
    return not life.timed and not life.tunable


def _not_for(life: Life) -> RapDeskError:
    return RapDeskError(
        f"This does not apply here: the Life is {life.title}. Change that first, or press Esc."
    )
