"""What uncertain failure rates mean for a choice, in plain sentences."""

import numpy as np

from rapdesk.core.analysis.sensitivity.uncertainty import Spread, Uncertainty
from rapdesk.core.model.design import differing
from rapdesk.core.model.problem import LIFE_CYCLE_COST, GoalKind, Problem
from rapdesk.text.labels import amount_text, counted, has_life_cycle_cost, loss_name, measure_name, part_name
from rapdesk.text.margins import changes_text, meaning_of_best, share_text
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import reading_of

FUZZY_CONTRAST = (
    "This is not the fuzzy spread, which shifts every unit's reliability by the same amount and enters the solve. "
    "Error factors leave the solve alone, and each component's rate is drawn on its own."
)
_FEW_DRAWS = 100
SPREAD_COLUMNS = ["", "5%", "Median", "Mean", "95%"]


def premise_text(study: Uncertainty) -> str:
    """How well the rates are taken to be known, as a clause."""
    least, most = (amount_text(each, 3) for each in (study.error_factors.min(), study.error_factors.max()))
    if study.assumed:
        return f"with failure rates known to a factor of {most} (assumed, as no error factor was entered)"
    if study.error_factors.max() == 1:
        return "with every failure rate taken as certain"
    if certain := int((study.error_factors == 1).sum()):
        return f"with error factors of up to {most}, and {counted(certain, 'component')} taken as certain"
    factors = f"a factor of {most}" if least == most else f"factors of {least} to {most}"
    return f"with failure rates known to {factors}"


def measure_titles(problem: Problem) -> dict[str, str]:
    """The measures that the draws move."""
    titles = {problem.main_measure: capitalised(words_of(problem).loss)}
    return (
        titles | {LIFE_CYCLE_COST: measure_name(LIFE_CYCLE_COST)} if has_life_cycle_cost(problem) else titles
    )


def range_sentence(study: Uncertainty, measure: str = "") -> str:
    """Of the headline figure, unless another is named. Empty until there are draws."""
    if study.figures is None:
        return ""
    drawn = len(study.losses(study.headline))
    caveat = f", judging by only {drawn} draws" if drawn < _FEW_DRAWS else ""
    return f"{capitalised(premise_text(study))}, {_range_clause(study, measure or study.headline)}{caveat}."


def ranges_text(study: Uncertainty) -> str:
    """The headline figure's range. Where a floor can be missed, also that of the figure which it limits."""
    problem, sentences = study.design.problem, [range_sentence(study)]
    if problem.floor and study.headline != problem.main_measure and study.figures is not None:
        sentences.append(f"{capitalised(_range_clause(study, problem.main_measure))}.")
    return " ".join([*sentences, floor_sentence(study)]).strip()


def floor_sentence(study: Uncertainty) -> str:
    """The chances of meeting the floor, and of staying in the design's band of a safety function."""
    problem, parts = study.design.problem, []
    failures = study.losses(problem.main_measure)
    if not len(failures):
        return ""
    own = study.design.unreliability
    band = next(
        (each for each in reading_of(problem).scale([own]).bands if each.least <= own < each.most), None
    )
    if study.meets_floor is not None and not (band and np.isclose(band.most, 1 - problem.floor, atol=0)):
        parts.append(f"meets {reading_of(problem).floor_name} in {_often(study.meets_floor)}")
    if band:
        parts.append(
            f"stays in the {band.name} band or better in {_often(float((failures < band.most).mean()))}"
        )
    return f"It {' and '.join(parts)}." if parts else ""


def regret_sentence(study: Uncertainty) -> str:
    if (regret := study.regret) is None:
        return ""
    if not regret:
        return "In no draw would another design have been better."
    beaten = _often(float((study.regrets > 0).mean()))
    return f"With hindsight, another design is better in {beaten}. The expected regret is {_goal_text(study, regret)}."


def average_sentence(study: Uncertainty) -> str:
    if (average := study.advised) is None:
        return ""
    problem, design = study.design.problem, average.design.design
    among = f", of those that meet {reading_of(problem).floor_name} as often" if problem.floor else ""
    if not average.saving:
        return f"This design is the best on average{among}."
    names = differing(design, study.design.design)
    changes = changes_text(problem, [each for each in design.subsystems if each.name in names])
    sentence = f"The best on average{among and among + ','} has {changes}. It saves {_goal_text(study, average.saving)}"
    return (
        f"{sentence}, and meets {reading_of(problem).floor_name} in {_often(average.meets_floor)}."
        if problem.floor
        else f"{sentence}."
    )


def driver_sentence(study: Uncertainty) -> str:
    """Where a floor can be missed, that is the risk worth better data."""
    problem = study.design.problem
    measure = problem.main_measure if problem.floor else study.headline
    if not (drivers := study.drivers(measure)):
        return ""
    name = part_name(problem, drivers[0].subsystem, drivers[0].component)
    share = f"{drivers[0].share:.0%} of the spread in {_name(problem, measure)}"
    return f"Better data on {name} would help most: it explains {share}."


def method_text(study: Uncertainty, stopped: bool = True) -> str:
    """How far the work is, and what it rests on. Unless `stopped`, more draws are on their way."""
    drawn, solved = len(study.losses(study.headline)), len(study.regrets)
    if not stopped:
        return (
            f"Solved {solved:,} of {study.samples:,} draws…"
            if solved
            else f"Drew {drawn:,} of {study.samples:,}…"
        )
    work = f"{drawn:,} draws with seed {study.seed}"
    if any(part.trip_rate for part in study.design.problem.components):
        work += " (spurious trip rates are not drawn)"
    if not solved:
        return f"{work}."
    each = "each" if solved == drawn else f"the first {solved:,}"
    proof = "with a proof" if study.proved else "but not all with a proof, so the regret may be larger"
    sentences = f"{work}, {each} solved {proof}.", "Designs that won a draw are compared on average."
    return " ".join([*sentences, *meaning_of_best(study.question, bool(study.locked))])


def spread_rows(study: Uncertainty) -> list[list[str]]:
    """Under SPREAD_COLUMNS."""
    problem, rows = study.design.problem, []
    for measure, title in measure_titles(problem).items():
        if len(losses := study.losses(measure)):
            spread = Spread.of(losses)
            rows.append(
                [title, *_figure_texts(problem, measure, [spread.p5, spread.p50, spread.mean, spread.p95])]
            )
    return rows


def _range_clause(study: Uncertainty, measure: str) -> str:
    problem, spread = study.design.problem, Spread.of(study.losses(measure))
    low, high = _figure_texts(problem, measure, [spread.p5, spread.p95])
    if low == high:
        return f"the {_name(problem, measure)} stays at about {low}"
    if low.endswith(" a year"):
        low = low.split()[0]
    return f"in 9 cases out of 10 the {_name(problem, measure)} is between {low} and {high}"


def _name(problem: Problem, measure: str) -> str:
    return words_of(problem).loss if measure == problem.main_measure else loss_name(problem, measure)


def _goal_text(study: Uncertainty, amount: float) -> str:
    """An amount of the goal, beside the design's mean."""
    problem, goal = study.design.problem, study.question.goal
    mean = abs(float(study.losses(goal)[: len(study.regrets)].mean()))
    share = f"{share_text(amount / (mean or 1))} of the mean {loss_name(problem, goal)}"
    if study.question.kind in (GoalKind.CHANCE, GoalKind.ENTROPY):
        return share
    return f"{measure_amount_text(problem, goal, amount, 3)}, {share}"


def _figure_texts(problem: Problem, measure: str, losses: list[float]) -> list[str]:
    """On one scale."""
    if measure != problem.main_measure:
        return [measure_amount_text(problem, measure, each, 3) for each in losses]
    scale = reading_of(problem).failing_scale(losses)
    return [scale.phrase(each, 2) for each in losses]


def _often(share: float) -> str:
    """Never rounded to all or none."""
    if share in (0, 1):
        return "every draw" if share else "no draw"
    return f"{min(max(share, 0.001), 0.999):.{0 if 0.01 <= share <= 0.99 else 1}%} of draws"
