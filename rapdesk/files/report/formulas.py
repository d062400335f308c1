"""The formulas that a reviewer needs to recompute a result, and only those that its problem uses."""

from typing import NamedTuple

from rapdesk.core.model.figures import figures_of
from rapdesk.core.model.problem import ENTROPY, Problem
from rapdesk.core.model.structure import groups_in
from rapdesk.core.strategies import STRATEGIES
from rapdesk.core.time_units import years_in
from rapdesk.files.export.assumptions import Facts
from rapdesk.text.labels import has_life_cycle_cost
from rapdesk.text.measures import words_of
from rapdesk.text.readings import reading_of


class _Formula(NamedTuple):
    """It is given if the problem has every one of the `features`, which are those that `_features` finds."""

    label: str
    features: str
    text: str


# fmt: off
_FORMULAS = (
    _Formula("Mission", "reliability", "t is the mission time, and R is a subsystem's reliability at t."),
    _Formula("Switch", "reliability spares",
        "s(0) = 1. For j > 0, s(j) = ρ if the switch is tried once a mission, and ρ^j if at each switchover."),
    _Formula("Load sharing", "reliability load_dependence",
        "With load sharing δ, each of m running units fails at the rate λ(m − δ(m − 1)) / m."),
    _Formula("Common cause", "reliability common_cause",
        "With the common cause β, a shock fails every unit of a type in a subsystem, spares included, with chance "
        "1 − r^β. Otherwise its units have their life rescaled in time to the reliability r^(1 − β)."),
    _Formula("Fuzzy spread", "fuzzy_spread",
        "The system is evaluated with every r lowered by the spread, as given, and raised by it, within 0 to 1 "
        "and with lives rescaled in time to match. Each figure is (low + 2 × middle + high) / 4."),
    _Formula("Repair", "availability",
        "Each subsystem is a Markov chain in its steady state, and its units go on failing while the system is "
        "down. A state is (m running, w waiting). Standby runs at most k units, and active all n. Let λ be "
        "1 / mean life, T the repair time, β the common cause and δ the load sharing, each 0 where none is given.\n"
        "• Running units fail at the rate λ(1 − β)(m − δ(m − 1)). If w > 0, a spare takes over with chance ρ, giving "
        "(m, w − 1). Otherwise the state is (m − 1, w).\n"
        "• Warm spares fail at the rate λ(1 − β) × the ageing of a spare × w, giving (m, w − 1).\n"
        "• The common cause strikes at the rate λβ, giving (0, 0).\n"
        "• Repairs end at the rate min(n − m − w, crews) / T, with no limit on crews where none is given. The "
        "unit fills an empty running place, or else waits.\n"
        "A subsystem's unavailability is the chance that m < k. Mixed active types are independent chains."),
    _Formula("Unlike spares", "availability in_order",
        "In a backup, a state is the sound units of each type, and whether a failed switchover has stranded them. "
        "One unit of the first sound type in the list runs, and the rest wait cold. When it fails, the switch is "
        "tried, and then the spares in the order of the list. Each type has its own crews and its own common cause, "
        "which strikes waiting units too. The end of any repair frees stranded units, and a repaired unit of an "
        "earlier type takes the duty back without risk."),
    _Formula("Failure to start", "spares starts",
        "A called spare does not start with chance p = 1 − (1 − f)(1 − e^−x) / x. Here f is its chance of failing "
        "to start, and x is its rate of hidden standby failures × the test interval; p = f if x = 0. It then counts "
        "as failed, and the next is called without trying the switch again. With chance βp no waiting unit of the "
        "type starts, and otherwise each fails by itself with chance p(1 − β) / (1 − βp)."),
    _Formula("Good spares", "reliability spares starts",
        "Which spares would start is settled once for the mission. R is the mean, over those outcomes, of the "
        "strategy's formula without the others."),
    _Formula("Hidden standby failures", "standby_rate",
        "They also send waiting units to repair, at their rate × w. All units of such a type are tested."),
    _Formula("Manual changeover", "switch.manual_time",
        "After a failed switchover, the spares are called by hand at the rate min(k − m, w) / the changeover time. "
        "In a backup, that is 1 / the changeover time while units are stranded."),
    _Formula("Shelf stock", "lead_time",
        "The state also counts the o parts on order. Each failed unit orders one, with the chance that a failure "
        "needs the part (100% if not given). Orders arrive at the rate o / lead time. With a stock of S, "
        "max(0, o − S) failed units wait for their part and are not yet in repair. The cost includes S spare parts, "
        "at a unit's cost if they have none of their own."),
    _Formula("Vote", "votes", "A vote of MooN has k = M and n = N."),
    _Formula("Proof tests", "undetected_rate",
        "Units with a λDU have this chain in place of the one above. Each is sound, failed unseen, failed beyond an "
        "ordinary test, or in repair. With the test coverage c (100% if not given), a sound unit goes to repair at "
        "the rate λDD, which is its life's; fails unseen at c λDU; and fails beyond a test at (1 − c) λDU. Of each "
        "rate, the share β strikes all sound units at once and the rest strikes each separately. Repairs end at the "
        "rate min(units in repair, crews) / T.\n"
        "A test takes no time, and sends the units that failed unseen to repair. Test number ⌈service life / "
        "interval⌉ sends those beyond an ordinary test too, and ends a cycle. The subsystem's unavailability, or "
        "PFDavg, is the share of a cycle with fewer than k sound units, once every cycle is like the last.\n"
        "For a check by hand, the simplified formulas of IEC 61508-6 Annex B come close while λDU × the interval "
        "is under 0.05."),
    _Formula("Spurious trips", "trip_rate",
        "These follow the chain under Repair for n active units, with λS in place of λ. A subsystem trips at the "
        "rate at which its tripped units rise from fewer than k to k or more. The system's rate is the sum over its "
        "subsystems. The repairs after them are paid for like the others."),
    _Formula("Capacity", "demand",
        "A subsystem works while its running units' capacities add up to load × demand, so with one type k is "
        "load × demand / capacity, rounded up. Each load is evaluated for the whole system, and the results are "
        "averaged by their shares of the time."),
    _Formula("System", "",
        "Subsystems fail independently, and the system's chance of working follows from the structure. "
        "In series it is the product of theirs."),
    _Formula("Left out", "optional", "A subsystem that is left out is always down, and uses nothing."),
    _Formula("Bridge", "bridge",
        "In (a, b, c, d, e), a–b and c–d are the two routes, and e joins their midpoints both ways."),
    _Formula("Paths", "paths", "The group works while every subsystem of some one path works."),
    _Formula("Network", "network",
        "It works while some route of working blocks follows the arrows from In to Out. "
        "A junction, drawn as a large dot, always works."),
    _Formula("Mean time to failure", "reliability", "The area under the system's reliability over all time."),
    _Formula("Outages", "outages",
        "Their rate is Σ over subsystems of the rate at which one goes down × the chance that the system then "
        "depends on it. Their mean length is the system's unavailability U / that rate."),
    _Formula("Resources", "resources",
        "n units of a type use n times one unit's figure, unless a formula in n is given. The highest quantity "
        "discount that n reaches applies to all n. Types and subsystems add up."),
    _Formula("Life-cycle cost", "life_cycle",
        "Cost + H × what is spent per unit of time. That is Σ (rate of repairs × repair cost) + downtime cost × U, "
        "and where they are given, n × running cost + stock × holding cost + n × test cost / test interval + rate of "
        "spurious trips × cost of a trip. With no discount rate, H is the service life."),
    _Formula("Present value", "life_cycle discount_rate",
        "H = service life × (1 − e^−g) / g, where g = ln(1 + discount rate) × the service life in years."),
    _Formula("Evenness", "evenness",
        "−Σ p log p, where p is each subsystem's share of the units or of the resource."),
    _Formula("Units", "time", "A year is 8,760 h, and a month 730 h. 1 FIT is one failure in 10⁹ h."),
)
# fmt: on


def formula_facts(problem: Problem) -> Facts:
    features, period = _features(problem), words_of(problem).period
    facts = [
        ["Symbols", "A subsystem has n units, of which k must work. r is a unit's reliability at the time t."]
    ]
    untimed = f" Where a lifetime is needed, the failure rate is constant: λ = −ln r / {period}."
    for life in dict.fromkeys(type(part.life) for part in problem.components):
        facts.append([f"{life.title} life", f"{life.formula}.{'' if life.timed else untimed}"])
    if not problem.measure.repairs:
        facts += [
            [each.title.capitalize(), each.formula] for name, each in STRATEGIES.items() if name in features
        ]
    return facts + [
        [each.label, each.text] for each in _FORMULAS if features.issuperset(each.features.split())
    ]


def _features(problem: Problem) -> set[str]:
    """The measure, the fields of the figures in use, the strategies, the kinds of group, and a few more."""
    subsystems = problem.subsystems
    owners = [problem, *subsystems, *problem.components]
    fields = {
        figure.field
        for owner in owners
        for figure in figures_of(type(owner))
        if figure.applies(problem) and figure.is_used(owner)
    }
    others = {
        "spares": any(each.standby_strategies for each in subsystems),
        "in_order": any(each.ordered_strategies for each in subsystems),
        "starts": fields & {"start_failure", "standby_rate"},
        "optional": any(each.optional for each in subsystems),
        "outages": reading_of(problem).tells_outages,
        "resources": problem.resources,
        "life_cycle": has_life_cycle_cost(problem),
        "evenness": any(goal.startswith(ENTROPY) for goal in problem.objectives),
        "time": years_in(problem.time_unit),
    }
    return {
        problem.measure.name,
        *fields,
        *(name for each in subsystems for name in each.strategies),
        *(group.kind for group in groups_in(problem.layout)),
        *(name for name, is_there in others.items() if is_there),
    }
