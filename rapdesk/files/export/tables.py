"""Exports as rows of plain values: the designs, their bill of materials and the assumptions."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rapdesk.core.arrays import Floats
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import Node
from rapdesk.files.export.chosen import Chosen
from rapdesk.text.labels import (
    STRATEGY_NAMES,
    choice_text,
    exact_text,
    goal_text,
    life_text,
    measure_label,
    node_text,
    shown_measures,
)
from rapdesk.text.verdicts import provenance, verdict


def _tidy(amounts: Floats) -> list[float]:
    """Without the last digits, in which sums such as 26.200000000000003 show their rounding."""
    return [float(f"{amount:.14g}") for amount in amounts]


def design_rows(chosen: Chosen) -> Iterator[list[Any]]:
    problem, figures = chosen.problem, chosen.designs.figures
    measures = shown_measures(problem)[1:]
    labels = [measure_label(problem, measure) for measure in measures]
    yield [
        "Design",
        "Reliability",
        "Unreliability",
        *labels,
        "Within limits",
        *problem.subsystem_names,
        "Notes",
    ]
    values = np.column_stack(
        [figures.value("reliability"), figures.unreliability, *map(figures.value, measures)]
    )
    texts = [choice_text(choice) for choice in chosen.designs.palette]
    for row, picks in enumerate(chosen.designs.picks):
        fits = "yes" if figures.feasible[row] else "no"
        yield [
            chosen.names[row],
            *values[row, :2].tolist(),
            *_tidy(values[row, 2:]),
            fits,
            *(texts[pick] for pick in picks),
            chosen.notes[row],
        ]


def material_header(problem: Problem) -> list[str]:
    totals = [measure_label(problem, name) for name in problem.resource_names]
    return ["Subsystem", "Component", "Units", "Redundancy", "Life", *totals, "Notes"]


def material_lines(designs: DesignSet, option: int) -> list[list[Any]]:
    """A line for each type in one option. Totals include growth and discounts, so they add up to the design's."""
    catalogue, options, choice = (
        designs.evaluator.catalogue,
        designs.evaluator.options,
        designs.palette[option],
    )
    number = options.subsystem[option]
    lines = []
    for kind, part in zip(
        catalogue.kinds(number), designs.problem.subsystems[number].components, strict=True
    ):
        if count := choice.units.get(part.name):
            use = options.use[option] if len(choice.units) == 1 else catalogue.use(kind, np.array(count))
            life = (
                life_text(part.life)
                if choice.unit_reliability is None
                else f"tuned to {choice.unit_reliability:.6g}"
            )
            strategy = STRATEGY_NAMES[choice.strategy] + (
                f", {choice.running} running" if choice.running else ""
            )
            lines.append([choice.name, part.name, count, strategy, life, *_tidy(use), part.notes])
    return lines


def material_rows(chosen: Chosen) -> Iterator[list[Any]]:
    yield ["Design", *material_header(chosen.problem)]
    lines = {option: material_lines(chosen.designs, option) for option in np.unique(chosen.designs.picks)}
    for name, picks in zip(chosen.names, chosen.designs.picks, strict=True):
        yield from ([name, *line] for pick in picks for line in lines[pick])


def assumption_rows(problem: Problem) -> list[list[str]]:
    rows = [
        ["Goal", "; ".join(map(goal_text, problem.objectives))],
        ["Mission time", f"{exact_text(problem.mission_time)} {problem.time_unit}".strip()],
        [
            "Structure",
            "All subsystems in series"
            if problem.structure is None
            else _structure_text(problem.structure)[:600],
        ],
    ]
    for each in problem.resources:
        facts = ["no limit" if each.limit is None else f"at most {exact_text(each.limit)}"]
        facts += [f"n units use {each.growth} times one unit's figure"] * (each.growth != "n")
        facts += [f"× {exact_text(tier.factor)} from {tier.start} units" for tier in each.discounts]
        rows.append([measure_label(problem, each.name), "; ".join(facts)])
    if problem.min_reliability:
        rows.append(["Reliability floor", exact_text(problem.min_reliability)])
    if problem.fuzzy_spread:
        rows.append(
            [
                "Uncertainty",
                f"Each unit's reliability ± {exact_text(problem.fuzzy_spread)}; "
                "figures are (low + 2 × middle + high) / 4",
            ]
        )
    model = "Nothing is repaired during the mission, and subsystems fail independently."
    fixed = any(
        part.life.model in ("fixed", "tunable") for each in problem.subsystems for part in each.components
    )
    return [
        *rows,
        *_rule_rows(problem),
        ["Model", model + " A unit given only a reliability has a constant failure rate." * fixed],
    ]


def _rule_rows(problem: Problem) -> list[list[str]]:
    """A row for each set of rules, naming the subsystems that have it."""
    rows: list[list[str]] = []
    rules: dict[str, list[str]] = {}
    for each in problem.subsystems:
        facts = [f"{each.required} units must work"] * (each.required > 1)
        if {"cold", "warm", "hybrid"} & set(each.strategies):
            tried = "at each switchover" if each.switch.model == "each" else "once a mission"
            facts.append(f"switch works with chance {exact_text(each.switch.reliability)}, {tried}")
        facts += [f"warm spares age at {exact_text(each.dormancy)} of the running rate"] * (
            "warm" in each.strategies
        )
        facts += [f"load dependence {exact_text(each.load_dependence)}"] * bool(each.load_dependence)
        rules.setdefault("; ".join(facts), []).append(each.name)
    for text, names in rules.items():
        listed = ", ".join(names[:6]) + (f" and {len(names) - 6} more" if len(names) > 6 else "")
        rows += (
            [["Every subsystem" if len(names) == len(problem.subsystems) > 1 else listed, text]]
            if text
            else []
        )
    return rows


def about_rows(chosen: Chosen) -> list[list[str]]:
    solved = (
        [["Result", verdict(chosen.run)], ["Method", provenance(chosen.run)]]
        if chosen.run is not None
        else []
    )
    return [["Item", "Value"], ["System", chosen.problem.name], *solved, *assumption_rows(chosen.problem)]


def _structure_text(node: Node) -> str:
    if isinstance(node, str):
        return node
    members = [_structure_text(member) for member in node.members]
    listed = ["–".join(members[place] for place in path) for path in node.paths[:50]] or members
    return f"{node_text(node)} ({', '.join(listed)})"
