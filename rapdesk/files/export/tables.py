"""Exports as rows of plain values: the designs, and what they rest on."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.evaluation.outages import failure_frequency, option_outages
from rapdesk.core.model.problem import COST
from rapdesk.files.export.assumptions import problem_facts, rules_text
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.export.materials import tidy
from rapdesk.text.labels import choice_text, loss_name, measure_label, measure_unit, shown_measures, with_unit
from rapdesk.text.units import per, time_factor
from rapdesk.text.verdicts import provenance, verdict

_Columns = list[tuple[str, list[Any]]]


def design_rows(chosen: Chosen) -> Iterator[list[Any]]:
    problem, figures = chosen.problem, chosen.designs.figures
    main, *others = shown_measures(problem)
    columns: _Columns = [
        ("Design", chosen.names),
        (measure_label(problem, main), figures.value(main).tolist()),
        (loss_name(problem, main).capitalize(), figures.unreliability.tolist()),
        *(_repair_columns(chosen.designs) if problem.repairable else ()),
        *((measure_label(problem, name), list(map(tidy, figures.value(name)))) for name in others),
        ("Within limits", ["yes" if fits else "no" for fits in figures.feasible]),
    ]
    closing: _Columns = [("Notes", chosen.notes)]
    if basis := chosen.basis:
        closing.append(("Data", [basis] * len(chosen.notes)))
    yield [*(title for title, _ in columns), *problem.subsystem_names, *(title for title, _ in closing)]
    texts = [choice_text(choice) for choice in chosen.designs.palette]
    for row, picks in enumerate(chosen.designs.picks):
        yield [
            *(values[row] for _, values in columns),
            *(texts[pick] for pick in picks),
            *(values[row] for _, values in closing),
        ]


def about_rows(chosen: Chosen) -> list[list[str]]:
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
        *([f"{name}, locked", choice_text(lock)] for name, lock in (run.locks if run else {}).items()),
    ]
    return [row for row in rows if row[1]]


def _repair_columns(designs: DesignSet) -> _Columns:
    problem, figures, evaluator = designs.problem, designs.figures, designs.evaluator
    unit, down, money = problem.time_unit, figures.unreliability, measure_unit(problem, COST)
    outages = failure_frequency(evaluator, designs.picks, option_outages(evaluator))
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
    if COST in problem.resource_names:
        timed[with_unit("Lifetime repair cost", money)] = figures.upkeep
        timed[with_unit("Lifetime downtime cost", money)] = figures.downtime
    return [(title, list(map(tidy, values))) for title, values in timed.items()]
