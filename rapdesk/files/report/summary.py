"""The top of the report's first page: all that a manager needs, with no word that a later page must explain."""

import math
from collections.abc import Iterator
from datetime import date

from rapdesk.core.analysis.importance import importance
from rapdesk.core.analysis.lifetime import assumes_constant_rate
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.design import differing
from rapdesk.core.model.problem import Measure, Problem
from rapdesk.files.export.assumptions import Facts, goals_text
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Block, Table, Tile, Tiles, Words
from rapdesk.text.doubts import Doubt, doubts_about, open_doubts, with_doubt_count
from rapdesk.text.labels import (
    amount_text,
    chance_text,
    measure_name,
    measure_unit,
    odds_text,
    reliability_text,
    shown_measures,
)
from rapdesk.text.quantities import time_text
from rapdesk.text.repair import cost_parts, downtime_text, duration_text, repair_figures
from rapdesk.text.verdicts import gap_meaning, provenance, standing_text, verdict

_MOST_TILES, _MOST_NAMED = 4, 4


def title_blocks(chosen: Chosen) -> Iterator[Block]:
    review = chosen.review
    byline = [
        "Redundancy allocation",
        review.author,
        review.revision and f"Revision {review.revision}",
        review.date or f"{date.today():%d %B %Y}".lstrip("0"),
    ]
    yield Words(chosen.problem.name[:200] or "Untitled system", "title")
    yield Words("  ·  ".join(filter(None, byline)), "muted")


def decision_blocks(chosen: Chosen, mean_life: float | None, sureness: str) -> Iterator[Block]:
    design, problem = chosen.design, chosen.problem
    yield Words(f"Decision: {chosen.names[chosen.lead]}", "heading")
    standing = standing_text(design, chosen.run)
    doubts = _doubts(chosen)
    count = len(open_doubts(doubts))
    is_sure = standing.startswith("Proved") and not count
    yield Words(
        with_doubt_count(standing, count), "good" if is_sure else "subheading" if design.feasible else "bad"
    )
    tiles = [*_chance_tiles(design, mean_life), *_amount_tiles(design)]
    yield Tiles(tiles[:_MOST_TILES])
    facts = [
        *(["Doubt", each.text] for each in doubts if not each.is_accepted),
        *(["Doubt, accepted", each.text] for each in doubts if each.is_accepted),
        ["Goal", goals_text(problem)],
        *([tile.label, f"{tile.figure} {tile.detail}"] for tile in tiles[_MOST_TILES:]),
        *_range_facts(design),
        *_baseline_facts(chosen),
        ["Weakest link", _weakest_link(design)],
        ["What was proved", _proof(chosen)],
        ["How sure", sureness],
    ]
    yield Table.of_facts([fact for fact in facts if fact[1]])
    if reasons := [text for text in (chosen.review.reason, chosen.notes[chosen.lead]) if text.strip()]:
        yield Words("Reason for the choice", "subheading")
        yield from map(Words, reasons)


def _doubts(chosen: Chosen) -> list[Doubt]:
    """As in the window: those of the whole result, unless the design was made by hand."""
    found = None if chosen.run is None else chosen.run.found
    is_solved = found is not None and found.row_of(chosen.design.design) is not None
    return doubts_about(chosen.problem, found if is_solved else chosen.design.single)


def _chance_tiles(design: Evaluation, mean_life: float | None) -> Iterator[Tile]:
    problem, figure = design.problem, reliability_text(design.unreliability, 4, design.reliability)
    mission = f"over {time_text(problem.mission_time, problem.time_unit, 6)}, " * bool(problem.time_unit)
    floor = f"; at least {amount_text(problem.floor, 15)} is required" * bool(problem.floor)
    if problem.repairable:
        (label, downtime), (_, outages), (_, length) = repair_figures(design)
        yield Tile("Availability", figure, f"in the long run{floor}")
        yield Tile(label, downtime, f"outages: {outages}, of {length} on average")
        return
    yield Tile("Reliability", figure, f"{mission}{odds_text(design.unreliability)}{floor}")
    if mean_life is not None:
        yield _mean_life_tile(design, mean_life)


def _mean_life_tile(design: Evaluation, mean: float) -> Tile:
    problem, label = design.problem, "Mean time to failure"
    if math.isinf(mean):
        return Tile(label, "∞", "it may never fail")
    basis = "if failure rates are constant" if assumes_constant_rate(design) else "with no repair"
    if problem.time_unit:
        return Tile(label, duration_text(mean, problem.time_unit), basis)
    return Tile(
        label, amount_text(mean, 4), f"against a mission of {amount_text(problem.mission_time)}, {basis}"
    )


def _amount_tiles(design: Evaluation) -> Iterator[Tile]:
    problem = design.problem
    limits = {each.name: each.limit for each in problem.resources}
    for name in shown_measures(problem)[1:]:
        detail = "" if (limit := limits.get(name)) is None else f"of {_amount(problem, name, limit)} allowed"
        if problem.kind_of(name) is Measure.LIFE_CYCLE:
            parts = ", ".join(f"{label.lower()} {amount_text(part, 4)}" for label, part in cost_parts(design))
            detail = f"over {duration_text(problem.mission_time, problem.time_unit)}: {parts}"
        yield Tile(measure_name(name), _amount(problem, name, design.value(name)), detail)


def _amount(problem: Problem, measure: str, value: float) -> str:
    return f"{amount_text(value)} {measure_unit(problem, measure)}".strip()


def _range_facts(design: Evaluation) -> Facts:
    problem = design.problem
    if not problem.fuzzy_spread:
        return []
    (_, chances), *amounts = design.single.triangles(0).items()
    ranges = ["Reliability " + " to ".join(reliability_text(1 - each, 3, each) for each in chances[::2])]
    ranges += [
        f"{name} {amount_text(low)} to {_amount(problem, name, high)}"
        for name, (low, _, high) in amounts
        if high > low
    ]
    return [
        [
            "Fuzzy range",
            f"{'; '.join(ranges)}, if each unit's reliability is up to {problem.fuzzy_spread:g} lower or higher.",
        ]
    ]


def _baseline_facts(chosen: Chosen) -> Facts:
    if chosen.baseline is None:
        return []
    design, problem, before, name = (
        chosen.design,
        chosen.problem,
        chosen.baseline_design,
        chosen.baseline.name,
    )
    if before is None:
        return [["Baseline", f"“{name}” no longer fits the system, so it is not compared."]]
    changed = sorted(differing(before.design, design.design), key=problem.subsystem_names.index)
    if not changed:
        return [["Baseline", f"This design is the same as “{name}”."]]
    now, earlier = (
        downtime_text(problem, each.unreliability)
        if problem.repairable
        else chance_text(each.unreliability, 3)
        for each in (design, before)
    )
    loss, ratio = "Downtime" if problem.repairable else "Chance of failure", _ratio_text(design, before)
    lines = [f"Differs from “{name}” in {_listed(changed)}.", f"{loss}: {now} instead of {earlier}{ratio}."]
    for measure in shown_measures(problem)[1:]:
        rise = design.value(measure) - before.value(measure)
        if abs(rise) > 1e-9 * abs(before.value(measure)):
            lines.append(
                f"{measure_name(measure)}: {_amount(problem, measure, abs(rise))} {'more' if rise > 0 else 'less'}."
            )
    return [["Against the baseline", "\n".join(lines)]]


def _listed(names: list[str]) -> str:
    return ", ".join(names) if len(names) <= _MOST_NAMED else f"{len(names)} subsystems"


def _ratio_text(design: Evaluation, baseline: Evaluation) -> str:
    ratio = design.unreliability / baseline.unreliability if baseline.unreliability else 0
    if ratio in (0, 1):
        return ""
    if 0.01 < ratio < 2:
        return f" ({amount_text(100 * abs(ratio - 1), 2)}% {'more' if ratio > 1 else 'less'})"
    return f" ({amount_text(max(ratio, 1 / ratio), 3)} times {'higher' if ratio > 1 else 'lower'})"


def _weakest_link(design: Evaluation) -> str:
    shares, problem = importance(design).criticality, design.problem
    if len(shares) < 2 or not shares.max() > 0:
        return ""
    losses = "the downtime" if problem.repairable else "the failures"
    names = [
        name
        for name, share in zip(problem.subsystem_names, shares, strict=True)
        if share > 0.999 * shares.max()
    ]
    return f"{_listed(names)}, {'each ' * (len(names) > 1)}decisive in {shares.max():.0%} of {losses}."


def _proof(chosen: Chosen) -> str:
    run = chosen.run
    if run is None:
        return "Nothing. The design was evaluated, but the problem as it stands was not solved. A better one may exist."
    sentences = [f"{verdict(run)}.", provenance(run)]
    if run.gap is not None and run.gap < 1 and len(run.problem.objectives) > 1:
        sentences.append(gap_meaning(run.problem, run.gap))
    if run.locks:
        sentences.append("Locked subsystems were not varied.")
    if run.status == "optimal" or run.gap is not None:
        sentences.append("This holds for the figures and rules in this report, and cannot vouch for them.")
    return " ".join(sentences)
