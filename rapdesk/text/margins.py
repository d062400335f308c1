"""The margins of a choice, in plain sentences."""

from collections.abc import Iterable
from dataclasses import replace

from rapdesk.core.analysis.sensitivity import NEGLIGIBLE
from rapdesk.core.analysis.sensitivity.findings import Edge, Margin
from rapdesk.core.analysis.sensitivity.inputs import Input
from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.question import Question
from rapdesk.core.analysis.sensitivity.variants import DOUBT
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, ENTROPY, SPURIOUS_TRIPS, GoalKind, Problem
from rapdesk.text.labels import (
    amount_text,
    choice_text,
    counted,
    goal_text,
    loss_name,
    part_name,
)
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of

MARGIN_COLUMNS = ["Input", "Best down to", "Best up to", f"At stake within × {DOUBT}"]
_MOST_CHANGES = 3


def is_held(study: Margins, figure: Input, edge: Edge | None) -> bool:
    """Whether the edge says only that a goal held at today's value has no slack, which is so by definition."""
    if edge is None or not _has_no_slack(study, figure, edge):
        return False
    stake = study.found[figure].stake
    return not (stake.broken and (stake.factor > 1) == (edge.factor > 1))


def _has_no_slack(study: Margins, figure: Input, edge: Edge) -> bool:
    if edge.fits or abs(edge.factor - 1) >= 0.01:
        return False
    held = study.question.held
    if figure.is_amount:
        resource = figure.figure if figure.is_use else COST
        return resource in held or ENTROPY + resource in held
    return study.design.problem.main_measure in held or SPURIOUS_TRIPS in held


def ranked_margins(study: Margins) -> list[Margin]:
    """The margins found so far without their held edges: the most at stake first, and then the tightest."""
    margins = [
        replace(
            each,
            low=None if is_held(study, each.input, each.low) else each.low,
            high=None if is_held(study, each.input, each.high) else each.high,
        )
        for each in study.margins
    ]
    return sorted(margins, key=lambda each: (-each.stake.share, each.width))


def worth_explaining(margins: Iterable[Margin], negligible: float, most: int) -> list[Margin]:
    """The first of those that matter. At a limit many give way to the same design, which is worth saying once."""
    firsts: dict[tuple[int, ...] | None, Margin] = {}
    for margin in margins:
        if margin.matters(negligible) and margin.costly:
            firsts.setdefault(margin.costly.changes, margin)
    return list(firsts.values())[:most]


def input_name(problem: Problem, figure: Input) -> str:
    """Such as "Gate valve: failure rate"."""
    what = _figure_name(problem, figure)
    return f"{_owner(problem, figure)}: {what}" if figure.subsystem else capitalised(what)


def factor_text(edge: Edge | None) -> str:
    return "–" if edge is None else f"× {edge.factor:.{4 if abs(edge.factor - 1) < 0.01 else 3}g}"


def share_text(share: float) -> str:
    return "under 0.01%" if 0 < share < 1e-4 else f"{amount_text(100 * share, 2)}%"


def stake_text(problem: Problem, margin: Margin) -> str:
    """For a table or a caption."""
    stake = margin.stake
    if stake.broken:
        return f"{share_text(stake.share)} over the {loss_name(problem, stake.broken)} limit"
    return share_text(stake.share) if stake.share else "–"


def margin_cells(study: Margins, margin: Margin) -> list[str]:
    """A row under MARGIN_COLUMNS."""
    figure = margin.input
    edges = study.found[figure].low, study.found[figure].high
    factors = ["held" if is_held(study, figure, edge) else factor_text(edge) for edge in edges]
    return [input_name(study.design.problem, figure), *factors, stake_text(study.design.problem, margin)]


def change_clause(problem: Problem, figure: Input, factor: float) -> str:
    """Such as "Gate valve fails 1.8 times as often"."""
    owner = _owner(problem, figure)
    if figure.is_life:
        return f"{owner} fails {_by(factor, 'as often', 'more often', 'less often')}"
    is_time = not figure.is_use and figure.described.time_power > 0
    words = ("as long", "longer", "shorter") if is_time else ("as high", "higher", "lower")
    name = _figure_name(problem, figure)
    of_owner = f" {'for' if ' of ' in name or 'share' in name else 'of'} {owner}" if figure.subsystem else ""
    return f"the {name}{of_owner} is {_by(factor, *words)}"


def changes_text(problem: Problem, changes: list[Choice]) -> str:
    """Such as "“2 × Gate valve, active” for Valves"."""
    words = [f"“{choice_text(each, problem.time_unit)}” for {each.name}" for each in changes[:_MOST_CHANGES]]
    if (more := len(changes) - _MOST_CHANGES) > 0:
        words.append(counted(more, "more change"))
    return " and ".join(words)


def edge_sentence(study: Margins, figure: Input, edge: Edge) -> str:
    design, successor = study.at_edge(figure, edge)
    text = f"Stays best until {change_clause(study.design.problem, figure, edge.factor)}; then "
    if not edge.fits:
        text += f"it {_misfit(study.question, design)}, " + (
            "and no design fits." if successor is None else "so "
        )
    if successor is None:
        return text
    text += f"choose {changes_text(study.design.problem, study.changes(edge))}"
    # Where the design still fits, the two all but tie at the edge.
    return f"{text}." if edge.fits else f"{text}, which {_difference(study.question, design, successor)}."


def stake_sentence(study: Margins, margin: Margin) -> str:
    """Empty if nothing is at stake."""
    stake, problem, goal = margin.stake, study.design.problem, study.question.goal
    if not stake.share:
        return ""
    condition, share = f"If {change_clause(problem, margin.input, stake.factor)}", share_text(stake.share)
    if stake.broken == problem.main_measure:
        reading = reading_of(problem)
        return f"{condition}, the {reading.words.failure} is {share} more than {reading.floor_name} allows."
    if stake.broken:
        return f"{condition}, this design is {share} over the {loss_name(problem, stake.broken)} limit."
    if study.question.kind is GoalKind.ENTROPY:
        return f"{condition}, another design gains {share} in {loss_name(problem, goal)}."
    saved = f"{share} of the {loss_name(problem, goal)}"
    if study.question.kind is not GoalKind.CHANCE:
        saved = f"{measure_amount_text(problem, goal, stake.amount, 3)}, {saved}"
    return f"{condition}, another design saves {saved}."


def margin_sentences(study: Margins, margin: Margin, edge: Edge | None = None) -> str:
    """About one edge, by default the costly one."""
    if (edge := edge or margin.costly) is None:
        return f"{input_name(study.design.problem, margin.input)} may be anything from a tenth to ten times as much."
    stake = stake_sentence(study, margin) if edge is margin.costly else ""
    return f"{edge_sentence(study, margin.input, edge)} {stake}".strip()


def margin_caption(study: Margins, margin: Margin) -> str:
    """For an input with an edge."""
    assert margin.costly is not None
    problem = study.design.problem
    # The edge of a held goal is no news; the limit that breaks further out is.
    if margin.stake.broken and _has_no_slack(study, margin.input, margin.costly):
        return (
            f"If {change_clause(problem, margin.input, margin.stake.factor)}: {stake_text(problem, margin)}"
        )
    caption = f"Best until {change_clause(problem, margin.input, margin.costly.factor)}"
    if not margin.stake.share:
        return caption
    stake = stake_text(problem, margin)
    return (
        f"{caption}; at × {margin.stake.factor:.2g}, {stake if margin.stake.broken else f'{stake} is lost'}"
    )


def margins_verdict(study: Margins, negligible: float = NEGLIGIBLE, stopped: bool = True) -> str:
    """What the margins amount to, in one sentence. Unless `stopped`, more are on their way."""
    if not study.design.feasible:
        return "This design is outside the limits, so it has no margins."
    if not study.is_best:
        return "Another design is already better, so this one has no margins."
    if not study.is_complete:
        checked = f"{len(study.found):,} of {study.total:,} inputs"
        return f"Stopped after {checked}." if stopped else f"Checked {checked}…"
    margins = study.margins
    mattering = sum(each.matters(negligible) for each in margins)
    harm = f"cost you more than {amount_text(100 * negligible, 3)}%"
    if study.question.held:
        harm += f" in {loss_name(study.design.problem, study.question.goal)}"
    if not mattering and study.proved:
        problem = study.design.problem
        # A mission's length is no datum, but a reader would expect the service life among the inputs.
        aside = (
            f" (the {words_of(problem).period} aside)" if study.left_out and problem.measure.repairs else ""
        )
        return f"Taken one input at a time{aside}, nothing within a factor of {DOUBT} would {harm}."
    if not mattering:
        return f"No input was found that within a factor of {DOUBT} would {harm}, but that is not proved."
    if any(each.breaks_limit for each in margins):
        harm = f"break a limit or {harm}"
    return f"Of {study.total:,} inputs, {mattering:,} could {harm} if wrong by up to a factor of {DOUBT}."


def margins_summary(study: Margins, negligible: float = NEGLIGIBLE) -> str:
    return f"{margins_verdict(study, negligible)} {margins_basis(study)}".strip()


def margins_basis(study: Margins) -> str:
    """What the verdict rests on."""
    if not study.is_best:
        return ""
    problem, sentences = study.design.problem, meaning_of_best(study.question, bool(study.locked))
    if any(is_held(study, each.input, edge) for each in study.margins for edge in (each.low, each.high)):
        sentences.append("A change that only worsens a goal held in this way is not counted.")
    fixed = ["limits", *(_figure_name(problem, each) for each in study.left_out)]
    sentences.append(f"Not varied: the {' and the '.join(fixed)}.")
    if not study.proved:
        sentences.append("Not proved: some searches were cut short, so a margin may be narrower than shown.")
    return " ".join(sentences)


def meaning_of_best(question: Question, has_locks: bool) -> list[str]:
    """A sentence for each thing that narrows the comparison."""
    problem, sentences = question.problem, []
    if question.held:
        held = " and ".join(
            each if each == problem.main_measure else loss_name(problem, each) for each in question.held
        )
        sentences.append(
            f"Best means {goal_text(question.goal, problem)}, with {held} no worse than this design's."
        )
    if has_locks:
        sentences.append("Locked subsystems stay as they are.")
    if question.levels:
        sentences.append("Tunable units keep their reliabilities.")
    return sentences


def _figure_name(problem: Problem, figure: Input) -> str:
    if figure.is_use:
        return figure.figure
    if figure.is_life:
        return "failure rate"
    if figure.figure == "mission_time":
        return words_of(problem).period
    return figure.described.varied_as or figure.described.label[0].lower() + figure.described.label[1:]


def _owner(problem: Problem, figure: Input) -> str:
    subsystem = figure.subsystem or ""
    return part_name(problem, subsystem, figure.component or subsystem)


def _by(factor: float, as_much: str, more: str, less: str) -> str:
    if factor >= 1.5:
        return f"{factor:.{2 if factor < 9.95 else 3}g} times {as_much}"
    share = abs(factor - 1)
    return f"{f'{share:.0%}' if share >= 0.01 else 'even 1%'} {more if factor > 1 else less}"


def _misfit(question: Question, design: Evaluation) -> str:
    problem, figures, target = design.problem, design.single.figures, question.target
    over = [
        name
        for name, is_over in zip(problem.summed_names, figures.use[0] > target.limits, strict=True)
        if is_over
    ]
    faults = [
        f"is over the {loss_name(problem, name)} limit"
        if name in design.broken
        else f"is above today's {loss_name(problem, name)}"
        for name in over
    ]
    if figures.log_loss[0] > target.log_loss_limit:
        is_broken = problem.main_measure in design.broken
        faults.append(
            f"misses {reading_of(problem).floor_name}"
            if is_broken
            else f"is above today's {words_of(problem).failure}"
        )
    return " and ".join(faults) or "is less even than today"


def _difference(question: Question, design: Evaluation, successor: Evaluation) -> str:
    problem, goal = design.problem, question.goal
    before, after = (float(each.single.figures.loss(goal)[0]) for each in (design, successor))
    name, change = loss_name(problem, goal), abs(after - before)
    if change <= 1e-9 * abs(before):
        return f"has the same {name}"
    if question.kind is GoalKind.ENTROPY:
        return f"{'gains' if after < before else 'loses'} {amount_text(change, 2)} in {name}"
    is_share = question.kind is GoalKind.CHANCE and before
    amount = share_text(change / before) if is_share else measure_amount_text(problem, goal, change, 3)
    return f"cuts the {name} by {amount}" if after < before else f"adds {amount} to the {name}"
