"""What a study of the methods amounts to, in plain sentences."""

from collections.abc import Iterable, Sequence

from rapdesk.core.analysis.comparison import Comparison
from rapdesk.core.analysis.replicates import response_of, response_value
from rapdesk.core.analysis.tuning import Tuning
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.interface import Method
from rapdesk.core.solvers.registry import method_title
from rapdesk.text.labels import amount_text, exact_text, loss_name, measure_label
from rapdesk.text.readings import reading_of

SIGNIFICANCE = 0.05


def objections_text(methods: Iterable[Method], problem: Problem) -> str:
    """A line for each reason that some of these methods cannot run."""
    titles: dict[str, list[str]] = {}
    for method in methods:
        if objection := method.objection(problem):
            titles.setdefault(objection, []).append(method.title)
    return "\n".join(f"{', '.join(names)}: {reason}" for reason, names in titles.items())


def response_name(problem: Problem) -> str:
    return "Hypervolume" if len(problem.objectives) > 1 else measure_label(problem, problem.objectives[0])


def response_text(problem: Problem, loss: float, among: Sequence[float]) -> str:
    """In a form that suits all the losses that it stands `among`."""
    if response_of(problem) == problem.main_measure:
        # A fitted chance can fall below 0.
        return reading_of(problem).scale(among).phrase(max(loss, 0), 4)
    return amount_text(response_value(problem, loss), 5)


def fitted_range_text(problem: Problem, best: float, worst: float) -> str:
    name, ends = response_name(problem), (worst, best)
    if response_of(problem) == problem.main_measure:
        name = reading_of(problem).scale(ends).name
    dark, bright = (response_text(problem, each, ends) for each in ends)
    return f"{name}, as fitted: from {dark} (dark) to {bright} (bright). The star is the best."


def reference_name(comparison: Comparison) -> str:
    return "proved best" if all(each.proved for each in comparison.summaries) else "best known"


def shortfall_meaning(comparison: Comparison) -> str:
    problem, reference = comparison.problem, reference_name(comparison)
    if len(problem.objectives) > 1:
        return (
            f"“Worse by” is how much less of the space of trade-offs a run covers (its hypervolume) than the "
            f"{reference} front. 0% is as good."
        )
    goal = problem.objectives[0]
    more = "less" if response_value(problem, 1) < 0 else "more"
    return f"“Worse by” 5% means 5% {more} {loss_name(problem, goal)} than the {reference} design has. 0% is as good."


def comparison_verdict(comparison: Comparison) -> str:
    if not comparison.anova:
        return "Fewer than two methods found a feasible design, so there is nothing to compare."
    (between, within, _), gaps = comparison.anova, comparison.gaps
    leader = method_title(min(gaps, key=lambda key: gaps[key].mean()))
    if not between.squares and not within.squares:
        return "Every run gave the same result, so these methods are equally good here."
    if between.p is None:
        return "There are too few runs to tell a real difference from chance."
    if not within.squares:
        return f"{leader} did best, and no method's result changed from run to run."
    if between.p < SIGNIFICANCE:
        return (
            f"{leader} did best, and chance is an unlikely reason for the differences (p = {between.p:.2g})."
        )
    return f"The differences between the methods could well be chance (p = {between.p:.2g})."


def tuning_verdict(tuning: Tuning) -> str:
    best, chance = tuning.best, tuning.surface.anova()[0].p
    chosen = ", ".join(f"{each.label.lower()} {exact_text(best[each.key])}" for each in tuning.factors)
    text = f"Best by the fit to {tuning.runs} runs: {chosen}."
    if chance is None:
        text = f"All {tuning.runs} runs gave the same result, whatever the settings. Try shorter runs."
    elif chance >= SIGNIFICANCE:
        text += " The settings' effects could well be chance, so expect little from changing them."
    return text + f" {tuning.failures} runs found no design and count as the worst." * bool(tuning.failures)
