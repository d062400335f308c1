"""Doubts: reasons why an answer that is right for the model may be wrong for the plant. See docs/user/doubts.md.

They are found from the data and the designs alone, with no further solve, since each slider move asks again.
"""

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

from rapdesk.core.analysis.idle_links import idle_links
from rapdesk.core.errors import quoted
from rapdesk.core.evaluation.designs import DesignSet
from rapdesk.core.log_loss import unreliability_of
from rapdesk.core.model.component import Component
from rapdesk.core.model.design import Choice
from rapdesk.core.model.life_edits import with_mission_time
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.structure import NETWORK, Group, groups_in, names_in
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.solvers.result import Result
from rapdesk.core.strategies import STRATEGIES
from rapdesk.text.drawing import missing_links
from rapdesk.text.labels import has_life_cycle_cost, listed
from rapdesk.text.quantities import time_text
from rapdesk.text.repair import duration_text
from rapdesk.text.units import time_factor

_MOST_NAMED = 3
_USUAL_COMMON_CAUSE = 0.05
# Mean lives this close are taken for one figure, rounded in two ways.
_SAME_LIFE = 0.02
# Fewer than one unit in 20,000 lasts a mission of this hazard.
_HOPELESS_HAZARD = 10
_HOPELESS_DESIGN = 0.999
_SHORTEST_PLANT_YEARS = 5
_USUAL_PLANT_YEARS = 20


class Remedy(NamedTuple):
    """`apply` may raise RapDeskError, where the change does not suit the other rules."""

    label: str
    apply: Callable[[Problem], Problem]


@dataclass(frozen=True)
class Doubt:
    """Accepting it adds its `keys` to the problem's `accepted_doubts`. They hold no figure, so they outlast edits."""

    text: str
    keys: tuple[str, ...] = ()
    remedy: Remedy | None = None
    is_accepted: bool = False

    def toggled(self, problem: Problem) -> Problem:
        """The problem with this doubt accepted, or raised again."""
        own = set(self.keys)
        others = [key for key in problem.accepted_doubts if key not in own]
        return problem.changed(accepted_doubts=others if self.is_accepted else [*others, *self.keys])


def doubts_about(problem: Problem, designs: DesignSet | None) -> list[Doubt]:
    """Every doubt, accepted ones included. `designs` is a compacted set that answers the problem."""
    return [*design_doubts(problem, designs), *input_doubts(problem)]


def open_doubts(doubts: Iterable[Doubt]) -> list[str]:
    return [each.text for each in doubts if not each.is_accepted]


def answer_data(result: Result) -> dict[str, Any]:
    """What `rapdesk solve --json` prints."""
    return result.to_data() | {"doubts": open_doubts(doubts_about(result.problem, result.found))}


def with_doubt_count(verdict: str, count: int) -> str:
    if not count:
        return verdict
    return f"{verdict}, but with {count:,} {'doubt' if count == 1 else 'doubts'}"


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


class _Build(NamedTuple):
    """One way in which some design builds a subsystem. `parts` are the types that it uses."""

    subsystem: Subsystem
    choice: Choice
    parts: list[Component]
    is_priced: bool  # whether anything in the system has a price

    @property
    def has_spare(self) -> bool:
        return self.subsystem.has_spare(self.choice.units)

    @property
    def most_alike(self) -> int:
        """The most units of one type."""
        return max(self.choice.units.values(), default=0)


class _Check(NamedTuple):
    """A doubt about single subsystems. All those for which it `holds` share one sentence."""

    key: str
    holds: Callable[[Problem, _Build], object]
    doubt: Callable[[Problem, list[_Build]], Doubt]


@lru_cache(maxsize=2)
def _design_doubts(designs: DesignSet, accepted: tuple[str, ...]) -> list[Doubt]:
    problem = designs.problem
    subsystems = {each.name: each for each in problem.subsystems}
    choices = designs.evaluation(0).design.subsystems if len(designs) == 1 else designs.palette
    is_priced = bool(designs.figures.purchase.any())
    builds = [
        _Build(owner, choice, [part for part in owner.components if part.name in choice.units], is_priced)
        for choice in choices
        for owner in [subsystems[choice.name]]
    ]
    doubts = [*_hopeless(designs), *_short_service_life(problem, builds), *_unlinked_twins(designs)]
    known = set(accepted)
    for check in _CHECKS:
        found = {f"{check.key}: {each.choice.name}": each for each in builds if check.holds(problem, each)}
        for keys in ([key for key in found if key not in known], [key for key in found if key in known]):
            if keys:
                doubts.append(replace(check.doubt(problem, [found[key] for key in keys]), keys=tuple(keys)))
    return _marked(doubts, accepted)


def _named(builds: Sequence[_Build]) -> str:
    return listed([quoted(each.choice.name, 40) for each in builds], _MOST_NAMED)


def _in_each(builds: Sequence[_Build], label: str, change: Callable[[Subsystem], Subsystem]) -> Remedy:
    names = {each.choice.name for each in builds}
    return Remedy(
        label,
        lambda problem: problem.changed(
            subsystems=[change(each) if each.name in names else each for each in problem.subsystems]
        ),
    )


def _lacks_common_cause(problem: Problem, build: _Build) -> bool:
    if not problem.repairable or build.subsystem.common_cause or not build.has_spare:
        return False
    # A grid feed and its diesel have little in common.
    is_diverse = STRATEGIES[build.choice.strategy].in_order and build.most_alike == 1
    return not is_diverse or bool(_twins(problem, build))


def _common_cause_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    text = (
        f"The redundant units of {_named(builds)} have no common cause, so they never fail together and the "
        "downtime is likely far too low. Enter one: 2% to 10% is usual."
    )
    if any(each.subsystem.ageing for each in builds):
        return Doubt(f"{text} It needs constant failure rates.")
    label = f"Assume {_USUAL_COMMON_CAUSE:.0%}"
    return Doubt(
        text, remedy=_in_each(builds, label, lambda each: each.changed(common_cause=_USUAL_COMMON_CAUSE))
    )


def _races_to_repair(problem: Problem, build: _Build) -> bool:
    """Two crews for a pair are believable, and cannot make a further spare win."""
    rules = build.subsystem
    is_struck = problem.repairable and rules.common_cause > 0
    return is_struck and rules.crews is None and build.most_alike > 2 and build.has_spare


def _crews_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    text = (
        f"Repair crews are unlimited in {_named(builds)}: after a common cause all units are repaired at once, "
        "so each spare shortens the outage. The downtime is likely too low, and the spares too many."
    )
    if any(each.subsystem.mixing or each.subsystem.ordered_strategies for each in builds):
        return Doubt(text)
    return Doubt(text, remedy=_in_each(builds, "Assume one crew", lambda each: each.changed(crews=1)))


def _strands_spares(problem: Problem, build: _Build) -> bool:
    waits = STRATEGIES[build.choice.strategy].spares is not None
    return problem.repairable and waits and build.subsystem.switch.reliability < 1


def _switch_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    return Doubt(
        f"When the switch of {_named(builds)} fails, the outage lasts until some repair ends, though a sound "
        "spare is waiting. The downtime is likely too high, and a poor spare can win just by being quick to repair."
    )


def _is_alike(problem: Problem, first: Component, second: Component) -> bool:
    lives = [each.life.mean(problem.mission_time) for each in (first, second)]
    return first.capacity == second.capacity and math.isclose(*lives, rel_tol=_SAME_LIFE)


def _twins(problem: Problem, build: _Build) -> tuple[Component, ...]:
    pairs = itertools.combinations(build.parts, 2)
    return next((pair for pair in pairs if _is_alike(problem, *pair)), ())


def _hides_twins(problem: Problem, build: _Build) -> bool:
    return bool(build.subsystem.common_cause and build.has_spare and _twins(problem, build))


def _twins_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    first, second = (quoted(part.name, 40) for part in _twins(problem, builds[0]))
    text = (
        f"Types with the same life are used together in {_named(builds)}, such as {first} and {second}. "
        "Different types share no common cause, so if these are one make, the answer is too good."
    )
    dropped = {
        each.choice.name: max(_twins(problem, each), key=lambda part: (-part.min, part.uses.get(COST, 0)))
        for each in builds
    }
    if any(part.min for part in dropped.values()):
        return Doubt(text)

    def without_twin(subsystem: Subsystem) -> Subsystem:
        name = dropped[subsystem.name].name
        parts = [part.changed(max=0) if part.name == name else part for part in subsystem.components]
        return subsystem.changed(components=parts)

    return Doubt(text, remedy=_in_each(builds, "Use only the cheaper", without_twin))


def _leans_on_low_load(problem: Problem, build: _Build) -> bool:
    """Whether some failures that stop it at the peak do not at the lowest load."""
    rules = build.subsystem
    if rules.demand is None or len(problem.load_profile) < 2:
        return False
    loads = [each.load for each in problem.load_profile if each.share]
    return any(rules.needed(part, min(loads)) < rules.needed(part, max(loads)) for part in build.parts)


def _load_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    if problem.repairable:
        return Doubt(
            f"Outages of {_named(builds)} that begin with a rise in load are not counted. The downtime is right, "
            "but outages are likely more frequent and shorter than shown."
        )
    text = (
        f"The load profile treats each load on {_named(builds)} as lasting the whole mission. If the peak load "
        "recurs, it must be carried to the end, and the reliability is too high."
    )
    return Doubt(text, remedy=Remedy("Design for the peak", _at_peak_load))


def _at_peak_load(problem: Problem) -> Problem:
    peak = max(problem.loads)
    return problem.changed(load_profile=[{"load": peak, "share": 1}] if peak < 1 else [])


def _never_fails(problem: Problem, part: Component) -> bool:
    return not part.life.tunable and not part.life.age(problem.mission_time)


def _perfect_part(problem: Problem, build: _Build) -> Component | None:
    perfect = next((part for part in build.parts if _never_fails(problem, part)), None)
    if perfect is None or all(_never_fails(problem, part) for part in build.subsystem.components):
        return None
    return perfect


def _perfect_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    part = _perfect_part(problem, builds[0])
    assert part is not None
    return Doubt(
        f"A chosen part of {_named(builds)}, {quoted(part.name, 40)}, never fails while its rivals do, so the "
        "answer is likely too good. Enter its failure rate; if no failure was seen, count half of one."
    )


def _free_part(problem: Problem, build: _Build) -> tuple[Component, str] | None:
    """Units that are installed already may well be free, and so may a 0 that was typed for anything but cost."""
    for part, resource in itertools.product(build.parts, problem.resources):
        name = resource.name
        if part.uses.get(name) or part.life.tunable or build.choice.units[part.name] <= part.min:
            continue
        is_missing = name not in part.uses and (resource.limit is not None or name in problem.objectives)
        # A lone type has no rival in its subsystem, but free spares compete with every other purchase.
        rivals = build.subsystem.components
        if name == COST and len(rivals) == 1 and build.has_spare and build.is_priced:
            return part, name
        if (name == COST or is_missing) and any(rival.uses.get(name) for rival in rivals):
            return part, name
    return None


def _free_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    found = _free_part(problem, builds[0])
    assert found is not None
    part, resource = found
    fault = "costs nothing" if resource == COST else f"has no {quoted(resource, 40)}"
    return Doubt(
        f"A chosen part of {_named(builds)}, {quoted(part.name, 40)}, {fault} while its rivals do, so it may "
        "win unfairly and the total is too low. Enter the figure."
    )


def doubt_about(problem: Problem, part: Component) -> str:
    """Such a life usually comes from an MTBF typed as a rate, or from a unit left out."""
    life, mission = part.life, problem.mission_time
    if problem.repairable:
        is_odd = (part.repair_time or 0) > life.mean(mission)
        fault = "takes longer to repair than to fail"
    else:
        # The age is quick to find, and no life is hopeless before an age of 1.
        is_old = life.timed and life.age(mission) > 1
        is_odd = is_old and life.cumulative_hazard_at(mission) >= _HOPELESS_HAZARD
        fault = "is almost sure to fail"
    if not is_odd:
        return ""
    mean = time_text(life.mean(mission), problem.time_unit, 3)
    return f"{quoted(part.name, 30)} {fault}: its mean life is {mean}. Check the figure's unit."


def _odd_life(problem: Problem, build: _Build) -> str:
    return next(filter(None, (doubt_about(problem, part) for part in build.subsystem.components)), "")


def _odd_life_doubt(problem: Problem, builds: list[_Build]) -> Doubt:
    return Doubt(f"A life in {_named(builds)} is likely too short. {_odd_life(problem, builds[0])}")


_CHECKS = (
    _Check("life", _odd_life, _odd_life_doubt),
    _Check("never fails", _perfect_part, _perfect_doubt),
    _Check("free", _free_part, _free_doubt),
    _Check("common cause", _lacks_common_cause, _common_cause_doubt),
    _Check("same make", _hides_twins, _twins_doubt),
    _Check("crews", _races_to_repair, _crews_doubt),
    _Check("switch", _strands_spares, _switch_doubt),
    _Check("load profile", _leans_on_low_load, _load_doubt),
)


def _hopeless(designs: DesignSet) -> Iterator[Doubt]:
    """Usually the mission is a service life left from switching repair off, or a life is in the wrong unit."""
    problem = designs.problem
    if problem.main_measure in problem.objectives and designs.figures.unreliability.min() >= _HOPELESS_DESIGN:
        times = "repair times" if problem.repairable else "mission time"
        text = f"Even the best design is almost sure to fail. Check the {times}, and the units of the lives."
        yield Doubt(text, ("hopeless",))


def _short_service_life(problem: Problem, builds: list[_Build]) -> Iterator[Doubt]:
    year = time_factor("years", problem.time_unit)
    is_long = year is not None and problem.mission_time >= _SHORTEST_PLANT_YEARS * year
    if is_long or not has_life_cycle_cost(problem):
        return
    mission = problem.mission_time
    failures = {
        each.choice.name: each.subsystem.needed(part) * mission / max(part.life.mean(mission), 1e-300)
        for each in builds
        for part in each.parts[:1]
    }
    # Under three months, a plant's life is more likely a default that nobody changed than a figure.
    if sum(failures.values()) >= 1 and not (year and mission < year / 4):
        return
    text = (
        f"The service life of {duration_text(mission, problem.time_unit)} is too short for many failures, if any, "
        "so spares cannot pay for themselves and the design likely has too few. Enter how long the plant will run."
    )

    def lengthened(entered: Problem) -> Problem:
        return with_mission_time(entered, _USUAL_PLANT_YEARS * (year or 0))

    yield Doubt(
        text, ("service life",), Remedy(f"Assume {_USUAL_PLANT_YEARS} years", lengthened) if year else None
    )


def _unlinked_twins(designs: DesignSet) -> Iterator[Doubt]:
    """Like subsystems that back each other up, where a usual common cause would double the downtime."""
    problem = designs.problem
    if not problem.repairable or problem.structure is None:
        return
    if any(each.common_cause for each in problem.subsystems):
        return
    row = int(designs.figures.unreliability.argmin())
    evaluator = designs.evaluator
    down = unreliability_of(evaluator.options.log_loss[designs.picks[row]]) @ evaluator.weights
    system_down = designs.figures.unreliability[row]
    alike: dict[frozenset[float], list[str]] = {}
    for subsystem, own_down in zip(problem.subsystems, down, strict=True):
        # A subsystem that is down more often than the system has a backup.
        if _USUAL_COMMON_CAUSE * own_down > system_down:
            lives = frozenset(part.life.mean(problem.mission_time) for part in subsystem.components)
            alike.setdefault(lives, []).append(quoted(subsystem.name, 40))
    if names := [name for group in alike.values() if len(group) > 1 for name in group]:
        text = (
            f"{listed(names, 4)} are alike and have no common cause, so they never fail together and the downtime "
            "is likely far too low. Make like units one subsystem, or add a block in series for what they share."
        )
        yield Doubt(text, ("common cause between subsystems",))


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
                f"{subject} {listed(some, _MOST_NAMED)} {verb} nothing, since a shorter route always serves. "
                "If a cross-tie was meant, the answer is too pessimistic: in Draw, drag from pipe to pipe."
            )
            yield Doubt(text, tuple(f"link {link}" for link in some))


def _end_name(network: Group, place: int) -> str:
    if place >= len(network.members):
        return f"junction {quoted(network.wiring.junctions[place - len(network.members)], 40)}"
    member = network.members[place]
    name = quoted(next(names_in(member)), 40)
    return name if isinstance(member, str) else f"the group of {name}"
