"""The columns of a component's life, from what each life model says of itself."""

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.lives import LIVES, Figure, Life
from rapdesk.core.model.completeness import LIFE, blanked, filled, is_blank
from rapdesk.core.model.component import Component
from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.life_edits import CONSTANT_RATE, with_life_model
from rapdesk.core.model.problem import Problem
from rapdesk.gui.editor.entry.column import TABLE, Column
from rapdesk.gui.editor.fields.groups import LIFE_MODEL
from rapdesk.text.lives import life_figure, own_unit, with_typed_life
from rapdesk.text.measures import words_of
from rapdesk.text.notation import MISSING, Quantity, Shown, percent
from rapdesk.text.numbers import parse_typed, typed_number
from rapdesk.text.quantities import parse_rate, parse_time
from rapdesk.text.refusals import reason_of
from rapdesk.text.units import HOUR, per, time_factor

# The choice for the models that have one figure, which the typed unit tells apart.
_SIMPLE = "Constant rate"
_SIMPLE_MEANS = "An MTBF, a failure rate or a reliability says all"
_RELIABILITY = next(each for each in LIVES.values() if len(each.figures) == 1 and not each.timed)
_HEADINGS = {
    Kind.MISSION: ("MTBF, rate or reliability", "A reliability, such as 95%, is for the whole mission."),
    Kind.PLANT: ("MTBF or rate", "How often one unit fails."),
    Kind.SAFETY: ("λDD", "The rate of dangerous failures that diagnostics detect at once. It may be 0."),
}
_EITHER = "Type an MTBF or a failure rate in any unit: 50 000 h, 5 years, 120 FIT, 0.02 /year."


def life_columns(problem: Problem) -> list[Column[Component]]:
    in_use = {type(part.life) for part in problem.components}
    figures: dict[str, dict[str, Figure]] = {}
    for model in LIVES.values():
        for name, figure in model.figures.items() if model in in_use and not _is_simple(model) else ():
            figures.setdefault(name, {})[model.title] = figure
    return [
        _model_column(problem),
        _life_column(problem),
        *(_figure_column(problem, name, meanings) for name, meanings in figures.items()),
        _mean_column(problem),
    ]


def _is_simple(model: type[Life]) -> bool:
    return len(model.figures) == 1


def _model_column(problem: Problem) -> Column[Component]:
    models = {each.title: each for each in LIVES.values() if not _is_simple(each)}
    choices = {_SIMPLE: _SIMPLE_MEANS} | {title: each.summary for title, each in models.items()}
    return Column(
        "life.model",
        "Life model",
        "\n".join(["How a unit fails.", *(f"{title}: {summary}." for title, summary in choices.items())]),
        lambda part: _SIMPLE if _is_simple(type(part.life)) else part.life.title,
        lambda part, title: with_life_model(part, models.get(title, CONSTANT_RATE), problem),
        sections=(LIFE_MODEL, TABLE),
        choices=choices,
        unused=_SIMPLE,
    )


def _life_column(problem: Problem) -> Column[Component]:
    unit = words_of(problem).rate_unit if time_factor(problem.time_unit, HOUR) else ""

    def get(part: Component) -> Shown:
        if not _is_simple(type(part.life)):
            return None
        if is_blank(part, LIFE):
            return MISSING
        if part.life.timed:
            figure = Quantity(*life_figure(part, problem))
            return figure.number if figure.unit == unit else figure
        reliability = float(getattr(part.life, next(iter(part.life.figures))))
        return percent(reliability) if part.life_unit == "%" else reliability

    def put(part: Component, text: str) -> Component:
        if not _is_simple(type(part.life)) and not is_blank(part, LIFE):
            raise _not_for(part.life)
        return filled(_with_life(part, problem, text, unit), LIFE) if text else blanked(part, LIFE)

    title, meaning = _HEADINGS[Kind.of(problem)]
    return Column(LIFE, title, f"{meaning}\n{_EITHER}", get, put, unit, empty="")


def _with_life(part: Component, problem: Problem, text: str, heading_unit: str) -> Component:
    number, unit = typed_number(text)
    unit = unit or heading_unit or _bare_unit(part, problem, float(number), text)
    if unit != "%":
        return with_typed_life(part, problem, text, unit)
    (name,) = _RELIABILITY.figures
    try:
        life = _RELIABILITY.like(0, 1).changed(**{name: parse_typed(text)})
    except RapDeskError as error:
        hint = f" For an MTBF, add its unit, as in 50 000 {own_unit(problem)}." if number > 1 else ""
        raise RapDeskError(reason_of(error) + hint) from None
    return part.changed(life=life, life_unit="%" if "%" in text else "")


def _bare_unit(part: Component, problem: Problem, number: float, text: str) -> str:
    """The unit on show; in an empty cell, the only likely one. "%" stands for a reliability."""
    if not is_blank(part, LIFE):
        return life_figure(part, problem)[1] if part.life.timed else "%"
    if number > 1:
        return own_unit(problem)
    if number >= 0.5 and not problem.measure.repairs:
        return "%"
    rate = per(problem.time_unit or own_unit(problem))
    if not number:
        return rate
    reliability = "" if problem.measure.repairs else f", or {100 * number:g}% for a reliability"
    raise RapDeskError(f"{quoted(text)} needs its unit: {text} {rate} for a rate{reliability}.")


def _figure_column(problem: Problem, name: str, meanings: dict[str, Figure]) -> Column[Component]:
    figure, unit, key = next(iter(meanings.values())), problem.time_unit, f"{LIFE}.{name}"

    def get(part: Component) -> Shown:
        if part.life.title not in meanings:
            return None
        return MISSING if is_blank(part, key) else getattr(part.life, name)

    def put(part: Component, text: str) -> Component:
        life = part.life
        if life.title not in meanings:
            raise _not_for(life)
        if not text:
            return blanked(part, key)
        dimension = life.figures[name].dimension
        if dimension == "rate":
            value = parse_rate(text, unit)
        else:
            value = parse_time(text, unit) if dimension == "time" else parse_typed(text)
        try:
            return filled(part, key, life=life.changed(**{name: value}))
        except RapDeskError as error:
            raise RapDeskError(
                reason_of(error, {at: each.label for at, each in life.figures.items()})
            ) from None

    help_text = "\n".join(f"{title}: {each.help}" for title, each in meanings.items())
    shown = {"rate": per(unit), "time": unit}.get(figure.dimension, "")
    return Column(key, figure.label, help_text, get, put, shown, (TABLE, LIFE_MODEL), empty="")


def _mean_column(problem: Problem) -> Column[Component]:
    def get(part: Component) -> Shown:
        if not part.life.shape_field:
            return None
        return "" if is_blank(part, LIFE) else part.life.mean(1)

    def put(part: Component, text: str) -> Component:
        life = part.life
        if not life.shape_field:
            raise _not_for(life)
        if is_blank(part, f"{LIFE}.{life.shape_field}"):
            raise RapDeskError(f"Type the {life.figures[life.shape_field].label} first.")
        if (mean := parse_time(text, problem.time_unit, or_rate=True)) <= 0:
            raise RapDeskError(f"This must be above 0, not {quoted(text)}.")
        return filled(part, LIFE, life=life.with_mean(mean, life.standard_shape))

    help_text = "The mean life. Typing one keeps the shape of the life, and stretches it to this mean."
    return Column("life.mean", "MTBF", help_text, get, put, problem.time_unit, (LIFE_MODEL,))


def _not_for(life: Life) -> RapDeskError:
    return RapDeskError(
        f"This does not apply here: the life is {life.title}. Change the Life model first, or press Esc."
    )
