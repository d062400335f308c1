"""Doubts: reasons why an answer that is right for the model may be wrong for the plant. See docs/user/doubts.md.

They are found from the data and the designs alone, with no further solve, since each slider move asks again.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from rapdesk.core.analysis.idle_links import idle_links
from rapdesk.core.analysis.importance import backing_each_other
from rapdesk.core.analysis.operation import operation
from rapdesk.core.errors import quoted
from rapdesk.core.evaluation.designs import DesignSet, Evaluation
from rapdesk.core.model.life_edits import with_mission_time
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import NETWORK, Group, groups_in, names_in
from rapdesk.core.solvers.result import Result
from rapdesk.text.drawing import missing_links
from rapdesk.text.labels import counted, has_life_cycle_cost, some_listed
from rapdesk.text.measures import words_of
from rapdesk.text.repair import period_text
from rapdesk.text.subsystem_doubts import (
    CHECKS,
    MOST_NAMED,
    USUAL_COMMON_CAUSE,
    Build,
    Doubt,
    Remedy,
    doubt_about,
)
from rapdesk.text.units import time_factor

__all__ = [
    "Doubt",
    "answer_data",
    "design_doubts",
    "doubt_about",
    "doubts_about",
    "input_doubts",
    "open_doubts",
    "with_doubt_count",
]

_HOPELESS_DESIGN = 0.999
_NOTABLE_SHARE = 0.1
_SHORTEST_PLANT_YEARS = 5
_USUAL_PLANT_YEARS = 20


def doubts_about(problem: Problem, designs: DesignSet | None) -> list[Doubt]:
    """Every doubt, accepted ones included. `designs` is a compacted set that answers the problem."""
    return [*design_doubts(problem, designs), *input_doubts(problem)]


def open_doubts(doubts: Iterable[Doubt]) -> list[str]:
    return [each.text for each in doubts if not each.is_accepted]


def answer_data(result: Result) -> dict[str, Any]:
    """What `rapdesk solve --json` prints."""
    return result.to_data() | {"doubts": open_doubts(doubts_about(result.problem, result.found))}


def with_doubt_count(verdict: str, count: int) -> str:
    return f"{verdict}, but with {counted(count, 'doubt')}" if count else verdict


def input_doubts(problem: Problem) -> list[Doubt]:
    """Those that need no design."""
    loose = [Doubt(sentence, (f"drawing: {sentence}",)) for sentence in missing_links(problem)]
    imported = [Doubt(f"From the import: {each}", (f"import: {each}",)) for each in problem.import_warnings]
    return _marked([*(loose or _idle_links(problem)), *imported], problem.accepted_doubts)


def design_doubts(problem: Problem, designs: DesignSet | None) -> list[Doubt]:
    return [] if designs is None else list(_design_doubts(designs, problem.accepted_doubts))


def _marked(doubts: Iterable[Doubt], accepted: Iterable[str]) -> list[Doubt]:
    known = set(accepted)
    return [replace(each, is_accepted=known.issuperset(each.keys)) for each in doubts]


@lru_cache(maxsize=2)
def _design_doubts(designs: DesignSet, accepted: tuple[str, ...]) -> list[Doubt]:
    problem = designs.problem
    is_priced = bool(designs.figures.purchase.any())

    @cache
    def builds_of(number: int) -> list[Build]:
        owner = problem.subsystems[number]
        return [Build(owner, each, owner.types_in(each.units), is_priced) for each in designs.builds(number)]

    doubts = [*_hopeless(designs), *_short_service_life(problem, builds_of)]
    if problem.measure.repairs and problem.structure is not None:
        row = int(designs.figures.unreliability.argmin())
        best = Evaluation(designs[row : row + 1])
        doubts += [*_independent_backups(best), *_tested_apart(best)]
    known = set(accepted)
    for check in CHECKS:
        found = {}
        for number, subsystem in enumerate(problem.subsystems):
            builds = reversed(builds_of(number)) if check.concerns(problem, subsystem) else ()
            if build := next((each for each in builds if check.holds(problem, each)), None):
                found[f"{check.key}: {subsystem.name}"] = build
        for keys in ([key for key in found if key not in known], [key for key in found if key in known]):
            if keys:
                doubts.append(replace(check.doubt(problem, [found[key] for key in keys]), keys=tuple(keys)))
    return _marked(doubts, accepted)


def _hopeless(designs: DesignSet) -> Iterator[Doubt]:
    """Usually the mission is a service life left from switching repair off, or a life is in the wrong unit."""
    problem, failing = designs.problem, designs.figures.unreliability
    if failing.min() < _HOPELESS_DESIGN:
        return
    is_optional = any(each.optional for each in problem.subsystems)
    if is_optional and not operation(designs.evaluation(int(failing.argmin())), ()).works:
        text = (
            "The design never works, since every route needs a subsystem that is left out. "
            f"Set a floor on {problem.main_measure}, or make the subsystems of one route compulsory."
        )
        yield Doubt(text, ("never works",))
    elif problem.main_measure in problem.objectives:
        times = "repair times" if problem.measure.repairs else "mission time"
        text = f"Even the best design is almost sure to fail. Check the {times}, and the units of the lives."
        yield Doubt(text, ("hopeless",))


def _short_service_life(problem: Problem, builds_of: Callable[[int], list[Build]]) -> Iterator[Doubt]:
    mission, year = problem.mission_time, time_factor("years", problem.time_unit)
    if not has_life_cycle_cost(problem) or (year and mission >= _SHORTEST_PLANT_YEARS * year):
        return
    builds = [each for number in range(len(problem.subsystems)) for each in builds_of(number)]
    # A life of a year or more in which a spare does pay was meant.
    if year and mission >= year and any(each.has_spare for each in builds):
        return
    failures = {
        each.choice.name: each.subsystem.needed(part) * mission / max(part.life.mean(mission), 1e-300)
        + mission * part.undetected_rate
        for each in builds
        for part in each.parts[:1]
    }
    # Under three months, a plant's life is more likely a default that nobody changed than a figure.
    if sum(failures.values()) >= 1 and not (year and mission < year / 4):
        return
    text = (
        f"The service life of {period_text(problem)} is too short for many failures, if any, "
        "so spares cannot pay for themselves and the design likely has too few. Enter how long the plant will run."
    )

    def lengthened(entered: Problem) -> Problem:
        return with_mission_time(entered, _USUAL_PLANT_YEARS * (year or 0))

    yield Doubt(
        text, ("service life",), Remedy(f"Assume {_USUAL_PLANT_YEARS} years", lengthened) if year else None
    )


def _independent_backups(design: Evaluation) -> Iterator[Doubt]:
    """Subsystems that back each other up, where a usual common cause would add a tenth to the downtime.

    Unlike ones are taken to be independent on purpose once a common cause has been entered anywhere.
    """
    problem = design.problem
    alike: dict[frozenset[object], list[int]] = {}
    parts = zip(problem.subsystems, design.design.subsystems, design.subsystem_unreliability, strict=True)
    for number, (subsystem, choice, down) in enumerate(parts):
        # A subsystem that is down more often than the system has a backup.
        matters = USUAL_COMMON_CAUSE * down > _NOTABLE_SHARE * design.unreliability
        if matters and not (choice.is_left_out or subsystem.common_cause):
            lives = frozenset(
                (part.life.mean(problem.mission_time), part.undetected_rate) for part in subsystem.components
            )
            alike.setdefault(lives, []).append(number)
    numbers = [number for group in alike.values() if len(group) > 1 for number in group]
    relation = "are alike"
    remedy = "Make like units one subsystem, or add a block in series for what they share."
    if not numbers and not any(each.common_cause for each in problem.subsystems):
        numbers = backing_each_other(design, sorted(number for group in alike.values() for number in group))
        relation = "back each other up"
        remedy = "Add a block in series for what they share, such as a supply, a room or a control system."
    if names := [quoted(problem.subsystems[number].name, 40) for number in numbers]:
        text = (
            f"{some_listed(names, 4)} {relation} and have no common cause, so they fail together only by chance and "
            f"the {words_of(problem).loss} is likely far too low. {remedy}"
        )
        yield Doubt(text, ("common cause between subsystems",))


def _tested_apart(design: Evaluation) -> Iterator[Doubt]:
    problem = design.problem
    tested = [
        number
        for number, (subsystem, choice) in enumerate(
            zip(problem.subsystems, design.design.subsystems, strict=True)
        )
        if any(part.undetected_rate and part.name in choice.units for part in subsystem.components)
    ]
    if names := [problem.subsystems[number].name for number in backing_each_other(design, tested)]:
        text = (
            f"{some_listed([quoted(name, 40) for name in names], 4)} back each other up, and are taken to be tested at "
            f"unrelated times. If one visit tests them together, the {words_of(problem).loss} is too low: by a "
            "quarter for a like pair. Units that are tested together belong in one subsystem."
        )
        yield Doubt(text, tuple(f"tested apart: {name}" for name in names))


def _idle_links(problem: Problem) -> Iterator[Doubt]:
    links = [
        f"between {_end_name(group, start)} and {_end_name(group, end)}"
        for group in groups_in(problem.structure or "")
        if group.kind == NETWORK
        for start, end in idle_links(group.wiring, len(group.members))
    ]
    accepted = set(problem.accepted_doubts)
    for is_accepted in (False, True):
        if some := [link for link in links if (f"link {link}" in accepted) == is_accepted]:
            subject, verb = ("The link", "changes") if len(some) == 1 else ("The links", "change")
            text = (
                f"{subject} {some_listed(some, MOST_NAMED)} {verb} nothing, since a shorter route always serves. "
                "If a cross-tie was meant, the answer is too pessimistic: in Draw, drag from pipe to pipe."
            )
            yield Doubt(text, tuple(f"link {link}" for link in some))


def _end_name(network: Group, place: int) -> str:
    if place >= len(network.members):
        return f"junction {quoted(network.wiring.junctions[place - len(network.members)], 40)}"
    member = network.members[place]
    name = quoted(next(names_in(member)), 40)
    return name if isinstance(member, str) else f"the group of {name}"
