"""The report's first page: all that a manager needs, with no word that a later page must explain."""

import math
from collections.abc import Iterator
from datetime import date

from rapdesk.core.analysis.importance import importance
from rapdesk.core.analysis.lifetime import assumes_constant_rate, mean_life
from rapdesk.core.arrays import Steps
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import GoalKind
from rapdesk.files.export.chosen import Chosen
from rapdesk.files.report.blocks import Block, Paragraph, Table, Tile, Tiles
from rapdesk.text.decision import decision_steps, headline
from rapdesk.text.doubts import Doubt, doubts_about, open_doubts, with_doubt_count
from rapdesk.text.figures import amount_line, outage_lines
from rapdesk.text.labels import amount_text, is_trips, listed, shown_measures
from rapdesk.text.measures import words_of
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import percent_text, reading_of
from rapdesk.text.repair import discounting_text, duration_text, mission_text
from rapdesk.text.verdicts import is_vouched_for, standing_text, unlimited_text

_MOST_TILES, _MOST_NAMED = 4, 4


def title_blocks(chosen: Chosen) -> Iterator[Block]:
    review = chosen.review
    byline = [
        "Redundancy allocation",
        review.author,
        review.revision and f"Revision {review.revision}",
        review.date or f"{date.today():%d %B %Y}".lstrip("0"),
    ]
    yield Paragraph(chosen.problem.name[:200] or "Untitled system", "title")
    yield Paragraph("  ·  ".join(filter(None, byline)), "muted")
    if chosen.basis:
        yield Paragraph(chosen.basis, "bad" if chosen.trial else "muted")


def decision_blocks(chosen: Chosen, uncertain_range: str) -> Steps[list[Block]]:
    design, run, baseline = chosen.design, chosen.run, chosen.baseline
    count = len(open_doubts(_doubts(chosen)))
    standing = with_doubt_count(standing_text(design, run), count)
    is_sure = run is not None and run.status == "optimal" and is_vouched_for(design, run) and not count
    decision = yield from decision_steps(design, chosen.baseline_design, baseline.name if baseline else "")
    blocks: list[Block] = [
        Paragraph("Decision", "heading"),
        Paragraph(decision, "lead"),
        Paragraph(standing, "good" if is_sure else "body" if design.feasible else "bad"),
        Tiles((yield from _tiles(design))),
    ]
    remarks = headline(design).remark, uncertain_range, _fuzzy_range(design)
    return blocks + [Paragraph(text) for text in remarks if text]


def caveat_blocks(chosen: Chosen, margins: str) -> Iterator[Block]:
    facts = [["Doubt, accepted" if each.is_accepted else "Doubt", each.text] for each in _doubts(chosen)]
    is_solved = chosen.run is not None and is_vouched_for(chosen.design, chosen.run)
    if chosen.baseline and chosen.baseline_design is None:
        lost = f"“{chosen.baseline.name}” no longer fits the system, so it is not compared."
        facts.append(["Baseline", lost])
    facts += [
        ["No limit", unlimited_text(chosen.problem) if is_solved else ""],
        ["Weakest link", _weakest_link(chosen.design)],
        ["How sure", margins],
        ["Not in the model", words_of(chosen.problem).not_modelled],
    ]
    yield Paragraph("Before you act on it", "subheading")
    yield Table.of_facts([fact for fact in facts if fact[1]])
    if reasons := [text for text in (chosen.review.reason, chosen.notes[chosen.lead]) if text.strip()]:
        yield Paragraph("Reason for the choice", "subheading")
        yield from map(Paragraph, reasons)


def _doubts(chosen: Chosen) -> list[Doubt]:
    """As in the window: those of the whole result, unless the design was made by hand. The accepted come last."""
    found = None if chosen.run is None else chosen.run.found
    is_solved = found is not None and found.row_of(chosen.design.design) is not None
    doubts = doubts_about(chosen.problem, found if is_solved else chosen.design.single)
    return sorted(doubts, key=lambda each: each.is_accepted)


def _tiles(design: Evaluation) -> Steps[list[Tile]]:
    """The goals, the chance of failing and the first amounts; then how often it goes down, or how long it lasts."""
    problem, (outages,) = design.problem, outage_lines([design])
    trips = [name for name in problem.summed_names if is_trips(problem, name)]
    leading = [headline(design).measure, *problem.objectives, problem.main_measure, *trips]
    measures = list(dict.fromkeys([*leading, *shown_measures(problem)]))
    tiles = [_measure_tile(design, name) for name in measures[:_MOST_TILES]]
    place = max(_MOST_TILES - 1, len(problem.objectives))
    if outages:
        frequency, length = outages
        tiles.insert(place, Tile(frequency.label, frequency.text, f"{length.label}: {length.text}"))
    elif design.repair is None:
        tiles.insert(place, _mean_life_tile(design, (yield from mean_life(design))))
    return tiles[:_MOST_TILES]


def _measure_tile(design: Evaluation, measure: str) -> Tile:
    problem, failure = design.problem, design.unreliability
    period = f"Over {mission_text(problem, 6)}" if problem.time_unit else ""
    if measure == problem.main_measure:
        reading = reading_of(problem)
        label, figure = reading.scale([failure]).name, reading.scale([failure]).phrase(failure)
        details = ["" if design.repair else period, reading.aside(failure), headline(design).margin]
    else:
        label, figure, limit, *_ = amount_line(design, measure)
        details = [limit and f"Limit: {limit}"]
        if problem.kind_of(measure) is GoalKind.LIFE_CYCLE:
            details = [period, discounting_text(problem)]
    return Tile(label, figure, "\n".join(filter(None, details)))


def _mean_life_tile(design: Evaluation, mean: float) -> Tile:
    problem, label = design.problem, "Mean time to failure"
    if math.isinf(mean):
        return Tile(label, "∞", "It may never fail")
    basis = "If failure rates are constant" if assumes_constant_rate(design) else "With no repair"
    if problem.time_unit:
        return Tile(label, duration_text(mean, problem.time_unit), basis)
    return Tile(
        label, amount_text(mean, 4), f"{basis}; the mission lasts {amount_text(problem.mission_time)}"
    )


def _fuzzy_range(design: Evaluation) -> str:
    problem = design.problem
    if not problem.fuzzy_spread:
        return ""
    (_, (worst, _, best)), *amounts = design.single.triangles(0).items()
    ranges = [f"reliability is {percent_text(1 - worst)} to {percent_text(1 - best)}"]
    for name, (low, _, high) in amounts:
        if high > low:
            ranges.append(
                f"{name} " + " to ".join(measure_amount_text(problem, name, each) for each in (low, high))
            )
    return f"If each unit's reliability is up to {problem.fuzzy_spread:g} lower or higher, {' and '.join(ranges)}."


def _weakest_link(design: Evaluation) -> str:
    choices, shares = design.design.subsystems, importance(design).criticality
    built = {
        choice.name: share for choice, share in zip(choices, shares, strict=True) if not choice.is_left_out
    }
    most = max(built.values(), default=0)
    if len(built) < 2 or not most > 0:
        return ""
    names = [name for name, share in built.items() if share > 0.999 * most]
    each = "each " if len(names) > 1 else ""
    return (
        f"{listed(names, _MOST_NAMED)}, {each}decisive in {most:.0%} of the {words_of(design.problem).blame}."
    )
