"""The doubts about single subsystems: when each holds, its sentence and its remedy."""

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from rapdesk.core.errors import quoted
from rapdesk.core.model.component import Component
from rapdesk.core.model.design import Choice
from rapdesk.core.model.problem import COST, Problem
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import NONE, STRATEGIES
from rapdesk.core.time_units import HOUR
from rapdesk.text.labels import some_listed
from rapdesk.text.measures import SAFETY_WORDS, words_of
from rapdesk.text.quantities import time_text
from rapdesk.text.units import time_factor

MOST_NAMED = 3
USUAL_COMMON_CAUSE = 0.05
# Mean lives this close are taken for one figure, rounded in two ways.
_SAME_LIFE = 0.05
# Fewer than one unit in 20,000 lasts a mission of this hazard.
_HOPELESS_HAZARD = 10
# No make is a million times better than its rival. Such a rate was typed in place of 0.
_AS_GOOD_AS_NEVER = 1e-6
_USUAL_CHANGEOVER_HOURS = 1
_USUAL_COVERAGE = 0.9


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


class Build(NamedTuple):
    """One way in which some design builds a subsystem. `parts` are the types that it uses."""

    subsystem: Subsystem
    choice: Choice
    parts: list[Component]
    is_priced: bool  # whether anything in the system has a price

    @property
    def has_spare(self) -> bool:
        return STRATEGIES[self.choice.strategy].number != NONE

    @property
    def is_proof_tested(self) -> bool:
        return any(part.undetected_rate for part in self.parts)

    @property
    def most_alike(self) -> int:
        """The most units of one type."""
        return max(self.choice.units.values(), default=0)


class _Check(NamedTuple):
    """A doubt about single subsystems. All those for which it `holds` share one sentence.

    A front has thousands of builds, so `holds` is asked only of those of a subsystem that the doubt `concerns`.
    """

    key: str
    concerns: Callable[[Problem, Subsystem], object]
    holds: Callable[[Problem, Build], object]
    doubt: Callable[[Problem, list[Build]], Doubt]


def _named(builds: Sequence[Build]) -> str:
    return some_listed([quoted(each.choice.name, 40) for each in builds], MOST_NAMED)


def _in_each(builds: Sequence[Build], label: str, change: Callable[[Subsystem], Subsystem]) -> Remedy:
    names = {each.choice.name for each in builds}
    return Remedy(
        label,
        lambda problem: problem.changed(
            subsystems=[change(each) if each.name in names else each for each in problem.subsystems]
        ),
    )


def _is_repaired_independently(problem: Problem, subsystem: Subsystem) -> bool:
    return problem.measure.repairs and not subsystem.common_cause


def _lacks_common_cause(problem: Problem, build: Build) -> bool:
    if not build.has_spare:
        return False
    # A grid feed and its diesel have little in common.
    is_diverse = STRATEGIES[build.choice.strategy].in_order and build.most_alike == 1
    return not is_diverse or bool(_twins(problem, build))


def _common_cause_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    text = (
        f"The redundant units of {_named(builds)} have no common cause, so they never fail together and the "
        f"{words_of(problem).loss} is likely far too low. Enter one: 2% to 10% is usual."
    )
    if any(each.subsystem.ageing for each in builds):
        return Doubt(f"{text} It needs constant failure rates.")
    label = f"Assume {USUAL_COMMON_CAUSE:.0%}"
    return Doubt(
        text, remedy=_in_each(builds, label, lambda each: each.changed(common_cause=USUAL_COMMON_CAUSE))
    )


def _is_repaired_after_shocks(problem: Problem, subsystem: Subsystem) -> bool:
    return problem.measure.repairs and subsystem.common_cause > 0


def _races_to_repair(problem: Problem, build: Build) -> bool:
    """Two crews for a pair are believable, and so are three if they were entered.

    Next to the wait for a proof test, any repair is short.
    """
    rules = build.subsystem
    is_race = build.most_alike > 2 if rules.crews is None else rules.crews >= build.most_alike > 3
    return is_race and build.has_spare and not build.is_proof_tested


def _crews_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    text = (
        f"Repair crews never run short in {_named(builds)}: after a common cause all units are repaired at once, "
        "so each spare shortens the outage. The downtime is likely too low, and the spares too many."
    )
    return Doubt(text, remedy=_in_each(builds, "Assume one crew", lambda each: each.changed(crews=1)))


def _has_no_bypass(problem: Problem, subsystem: Subsystem) -> bool:
    switch = subsystem.switch
    return problem.measure.repairs and switch.reliability < 1 and switch.manual_time is None


def _strands_spares(problem: Problem, build: Build) -> bool:
    return STRATEGIES[build.choice.strategy].spares is not None


def _switch_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    text = (
        f"When the switch of {_named(builds)} fails, the outage lasts until some repair ends, though a sound "
        "spare is waiting. The downtime is likely too high, and a poor spare can win just by being quick to repair. "
        "Enter the time to change over by hand."
    )
    hour = time_factor(HOUR, problem.time_unit)
    if hour is None:
        return Doubt(text)

    def by_hand(subsystem: Subsystem) -> Subsystem:
        return subsystem.changed(switch=subsystem.switch.changed(manual_time=_USUAL_CHANGEOVER_HOURS * hour))

    return Doubt(text, remedy=_in_each(builds, f"Assume {_USUAL_CHANGEOVER_HOURS} h by hand", by_hand))


def _is_alike(problem: Problem, first: Component, second: Component) -> bool:
    lives = [each.life.mean(problem.mission_time) for each in (first, second)]
    return first.capacity == second.capacity and math.isclose(*lives, rel_tol=_SAME_LIFE)


def _twins(problem: Problem, build: Build) -> tuple[Component, ...]:
    pairs = itertools.combinations(build.parts, 2)
    return next((pair for pair in pairs if _is_alike(problem, *pair)), ())


def _offers_twins(problem: Problem, subsystem: Subsystem) -> bool:
    pairs = itertools.combinations(subsystem.components, 2)
    return subsystem.common_cause > 0 and any(_is_alike(problem, *pair) for pair in pairs)


def _hides_twins(problem: Problem, build: Build) -> bool:
    return bool(build.has_spare and _twins(problem, build))


def _twins_doubt(problem: Problem, builds: list[Build]) -> Doubt:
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


def _has_varying_load(problem: Problem, subsystem: Subsystem) -> bool:
    return subsystem.demand is not None and len(problem.load_profile) > 1


def _leans_on_low_load(problem: Problem, build: Build) -> bool:
    """Whether some failures that stop it at the peak do not at the lowest load."""
    rules = build.subsystem
    loads = [each.load for each in problem.load_profile if each.share]
    return any(rules.needed(part, min(loads)) < rules.needed(part, max(loads)) for part in build.parts)


def _load_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    if problem.measure.repairs:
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
    return not (part.life.tunable or part.life.age(problem.mission_time) or part.undetected_rate)


def _wear(problem: Problem, part: Component) -> float:
    """The mission as a share of the part's life, with its undetected failures."""
    return part.life.age(problem.mission_time) + problem.mission_time * part.undetected_rate


def _outlasts(problem: Problem, part: Component, rival: Component) -> bool:
    """Whether the part never fails, or as good as never, while the rival does."""
    if _never_fails(problem, part):
        return not _never_fails(problem, rival)
    if part is rival or part.life.tunable or rival.life.tunable:
        return False
    is_far_better = _wear(problem, part) < _AS_GOOD_AS_NEVER * _wear(problem, rival)
    return is_far_better and not doubt_about(problem, rival)


def _has_wide_range_of_lives(problem: Problem, subsystem: Subsystem) -> bool:
    wears = [_wear(problem, part) for part in subsystem.components if not part.life.tunable]
    return bool(wears) and min(wears) <= _AS_GOOD_AS_NEVER * max(wears)


def _perfect_part(problem: Problem, build: Build) -> Component | None:
    pairs = itertools.product(build.parts, build.subsystem.components)
    return next((part for part, rival in pairs if _outlasts(problem, part, rival)), None)


def _perfect_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    part = _perfect_part(problem, builds[0])
    assert part is not None
    never = "never" if _never_fails(problem, part) else "as good as never"
    return Doubt(
        f"A chosen part of {_named(builds)}, {quoted(part.name, 40)}, {never} fails while its rivals do, so the "
        "answer is likely too good. Enter its failure rate; if no failure was seen, count half of one."
    )


def _is_price(resource: str) -> bool:
    return not {COST, "price", "capex"}.isdisjoint(resource.lower().split())


def _lacks_some_use(problem: Problem, subsystem: Subsystem) -> bool:
    return not all(part.uses.get(each.name) for part in subsystem.components for each in problem.resources)


def _free_part(problem: Problem, build: Build) -> tuple[Component, str] | None:
    """Units that are installed already may well be free, and so may a 0 that was typed for anything but cost."""
    for part, resource in itertools.product(build.parts, problem.resources):
        name = resource.name
        if part.uses.get(name) or part.life.tunable or build.choice.units[part.name] <= part.min:
            continue
        is_missing = name not in part.uses and (resource.limit is not None or name in problem.objectives)
        # A lone type has no rival in its subsystem, but free spares compete with every other purchase.
        rivals = build.subsystem.components
        if _is_price(name) and len(rivals) == 1 and build.has_spare and build.is_priced:
            return part, name
        if (_is_price(name) or is_missing) and any(rival.uses.get(name) for rival in rivals):
            return part, name
    return None


def _free_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    found = _free_part(problem, builds[0])
    assert found is not None
    part, resource = found
    fault = "costs nothing" if _is_price(resource) else f"has no {quoted(resource, 40)}"
    return Doubt(
        f"A chosen part of {_named(builds)}, {quoted(part.name, 40)}, {fault} while its rivals do, so it may "
        "win unfairly and the total is too low. Enter the figure."
    )


def doubt_about(problem: Problem, part: Component) -> str:
    """Such a life usually comes from an MTBF typed as a rate, or from a unit left out."""
    life, mission = part.life, problem.mission_time
    if problem.measure.repairs:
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


def _offers_odd_life(problem: Problem, subsystem: Subsystem) -> bool:
    return any(doubt_about(problem, part) for part in subsystem.components)


def _odd_life(problem: Problem, build: Build) -> str:
    return next(filter(None, (doubt_about(problem, part) for part in build.parts)), "")


def _odd_life_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    return Doubt(f"A life in {_named(builds)} is likely too short. {_odd_life(problem, builds[0])}")


def _is_perfectly_tested(part: Component) -> bool:
    return bool(part.undetected_rate) and part.test_coverage == 1


def _offers_perfect_test(problem: Problem, subsystem: Subsystem) -> bool:
    return any(map(_is_perfectly_tested, subsystem.components))


def _has_perfect_test(problem: Problem, build: Build) -> bool:
    return any(map(_is_perfectly_tested, build.parts))


def _perfect_test_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    text = (
        f"The proof test of {_named(builds)} is taken to find every failure. Real tests miss some, which then "
        f"stay for years, so the {words_of(problem).loss} is likely too low. Enter the test's coverage."
    )

    def imperfect(subsystem: Subsystem) -> Subsystem:
        parts = [
            part.changed(test_coverage=_USUAL_COVERAGE) if _is_perfectly_tested(part) else part
            for part in subsystem.components
        ]
        return subsystem.changed(components=parts)

    return Doubt(text, remedy=_in_each(builds, f"Assume {_USUAL_COVERAGE:.0%} coverage", imperfect))


def _is_safety_function(problem: Problem, subsystem: Subsystem) -> bool:
    return words_of(problem) is SAFETY_WORDS


def _hides_nothing(problem: Problem, build: Build) -> bool:
    return not build.is_proof_tested and not all(_never_fails(problem, part) for part in build.parts)


def _nothing_hidden_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    return Doubt(
        f"Every failure of {_named(builds)} is taken to be detected and repaired at once, so the PFDavg may be "
        "hundreds of times too low. Enter λDU, the rate of failures that only a proof test finds."
    )


def _cannot_be_built(problem: Problem, subsystem: Subsystem) -> bool:
    return subsystem.optional and not subsystem.simplest()[1]


def _is_left_out(problem: Problem, build: Build) -> bool:
    return build.choice.is_left_out


def _unbuildable_doubt(problem: Problem, builds: list[Build]) -> Doubt:
    return Doubt(
        f"The rules of {_named(builds)} allow no way to build it, so it was left out without being weighed, and a "
        "better design may need it. Check its most units against the demand and the spares required."
    )


CHECKS = (
    _Check("life", _offers_odd_life, _odd_life, _odd_life_doubt),
    _Check("never fails", _has_wide_range_of_lives, _perfect_part, _perfect_doubt),
    _Check("free", _lacks_some_use, _free_part, _free_doubt),
    _Check("common cause", _is_repaired_independently, _lacks_common_cause, _common_cause_doubt),
    _Check("same make", _offers_twins, _hides_twins, _twins_doubt),
    _Check("crews", _is_repaired_after_shocks, _races_to_repair, _crews_doubt),
    _Check("switch", _has_no_bypass, _strands_spares, _switch_doubt),
    _Check("load profile", _has_varying_load, _leans_on_low_load, _load_doubt),
    _Check("undetected failures", _is_safety_function, _hides_nothing, _nothing_hidden_doubt),
    _Check("test coverage", _offers_perfect_test, _has_perfect_test, _perfect_test_doubt),
    _Check("cannot be built", _cannot_be_built, _is_left_out, _unbuildable_doubt),
)
