"""Exports as rows of plain values: the designs, and what they rest on."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.outages import failure_frequency, long_run_formulas
from rapdesk.core.model.problem import COST, SPURIOUS_TRIPS, Problem
from rapdesk.files.export.assumptions import problem_facts, rules_text
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.materials import tidy
from rapdesk.files.export.weak_points import WeakPoints
from rapdesk.text.labels import choice_text, is_trips, measure_label, measure_unit, shown_measures, with_unit
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.units import per, time_factor
from rapdesk.text.verdicts import provenance, verdict

_Columns = list[tuple[str, list[Any]]]


def design_rows(chosen: Chosen) -> Iterator[list[Any]]:
    problem, figures = chosen.problem, chosen.designs.figures
    main, *others = (name for name in shown_measures(problem) if not is_trips(problem, name))
    columns: _Columns = [
        ("Design", chosen.names),
        (measure_label(problem, main), figures.value(main).tolist()),
        (capitalised(words_of(problem).failure), figures.unreliability.tolist()),
        *(_repair_columns(chosen.designs) if problem.measure.repairs else ()),
        *((measure_label(problem, name), list(map(tidy, figures.value(name)))) for name in others),
        ("Within limits", ["yes" if fits else "no" for fits in figures.feasible]),
    ]
    closing: _Columns = [("Notes", chosen.notes)]
    if basis := chosen.basis:
        closing.append(("Data", [basis] * len(chosen.notes)))
    yield [*(title for title, _ in columns), *problem.subsystem_names, *(title for title, _ in closing)]
    texts = [choice_text(choice, problem.time_unit) for choice in chosen.designs.palette]
    for row, picks in enumerate(chosen.designs.picks):
        yield [
            *(values[row] for _, values in columns),
            *(texts[pick] for pick in picks),
            *(values[row] for _, values in closing),
        ]


def about_rows(chosen: Chosen, found: WeakPoints) -> list[list[str]]:
    problem, review, run = chosen.problem, chosen.review, chosen.run
    rows = [
        ["Item", "Value"],
        ["System", problem.name],
        ["Data", chosen.basis],
        ["Notes", problem.notes],
        ["Author", review.author],
        ["Revision", review.revision],
        ["Date", review.date],
        ["Reason for the choice", review.reason],
        *([] if run is None else [["Result", verdict(run)], ["Method", provenance(run)]]),
        *problem_facts(problem),
        *([each.name, rules_text(problem, each)] for each in problem.subsystems),
        *([f"{name}, locked", choice_text(lock, problem.time_unit)] for name, lock in chosen.locks.items()),
        ["Not in the model", f"{words_of(problem).omissions} {words_of(problem).not_modelled}".strip()],
        [
            "Importance",
            f"The sheets Importance and Cut sets are about {chosen.names[chosen.lead]}. {found.subsystems_note}",
        ],
        ["Cut sets", found.cuts_note],
    ]
    return [row for row in rows if row[1]]


def cut_set_rows(found: WeakPoints) -> Iterator[list[Any]]:
    yield ["Minimal cut set", "Order", "Chance", "Share"]
    yield from (
        [" + ".join(cut.subsystems), len(cut.subsystems), cut.chance, cut.share] for cut in found.cuts
    )


def importance_rows(problem: Problem, found: WeakPoints) -> Iterator[list[Any]]:
    yield ["Subsystem", capitalised(words_of(problem).failure), "Fussell-Vesely", "Birnbaum"]
    yield from map(list, found.subsystems)


def _repair_columns(designs: DesignSet) -> _Columns:
    problem, figures, evaluator = designs.problem, designs.figures, designs.evaluator
    unit, down, money = problem.time_unit, figures.unreliability, measure_unit(problem, COST)
    formulas = long_run_formulas(evaluator)
    long_run = formulas.long_run(evaluator.options)
    outages = failure_frequency(evaluator, designs.picks, long_run.outages)
    length = np.divide(down, outages, out=np.zeros_like(down), where=outages > 0)
    if (year := time_factor("years", unit)) and (hours := time_factor(unit, "h")):
        timed = {
            "Downtime (h a year)": down * year * hours,
            "Outages a year": outages * year,
            "Mean outage (h)": length * hours,
        }
    else:
        timed = {
            with_unit("Outages", per(unit) or "a unit of time"): outages,
            with_unit("Mean outage", unit): length,
        }
    if problem.counts_trips:
        title = (
            "Spurious trips a year" if year else with_unit("Spurious trips", per(unit) or "a unit of time")
        )
        timed[title] = figures.value(SPURIOUS_TRIPS) * (year or 1)
    if COST in problem.resource_names:
        basis = "Present value of" if problem.discount_rate else "Lifetime"
        for name, rates in formulas.spending(evaluator.options, long_run)._asdict().items():
            if name == "repairs" or rates.any():
                title = with_unit(f"{basis} {name.removesuffix('s')} cost", money)
                timed[title] = rates[designs.picks].sum(axis=1) * problem.discounted_life
        timed[with_unit(f"{basis} downtime cost", money)] = figures.downtime
    return [(title, list(map(tidy, values))) for title, values in timed.items()]
