"""The formulas that a reviewer needs to recompute a result, and only those that its problem uses."""

from rapdesk.core.model.problem import ENTROPY, Problem
from rapdesk.core.model.structure import NETWORK, groups_in
from rapdesk.core.strategies import STRATEGIES
from rapdesk.files.export.assumptions import Facts
from rapdesk.text.labels import has_life_cycle_cost

_TEXTS = {
    "Symbols": "A subsystem has n units, of which k must work. r is a unit's reliability at the time t.",
    "Mission": "t is the mission time, and R is a subsystem's reliability at t.",
    "Switch": "s(0) = 1. For j > 0, s(j) = ρ if the switch is tried once a mission, and ρ^j if at each switchover.",
    "Load dependence": "While m units run, each fails at the rate λ(m − δ(m − 1)) / m.",
    "Common cause": (
        "With chance 1 − r^β a shock fails every unit of a type in a subsystem, spares included. Otherwise its "
        "units have their life rescaled in time to the reliability r^(1 − β)."
    ),
    "Fuzzy spread": (
        "The system is evaluated with every r lowered by the spread, as given, and raised by it, within 0 to 1 "
        "and with lives rescaled in time to match. Each figure is (low + 2 × middle + high) / 4."
    ),
    "Repair": (
        "Each subsystem is a Markov chain in its steady state, and its units go on failing while the system is "
        "down. A state is (m running, w waiting). Standby runs at most k units, and active all n. Let λ be "
        "1 / mean life, λ′ = λ(1 − β), T the repair time, and β and δ be 0 where none is given.\n"
        "• Running units fail at the rate λ′(m − δ(m − 1)). If w > 0, a spare takes over with chance ρ, giving "
        "(m, w − 1). Otherwise the state is (m − 1, w).\n"
        "• Warm spares fail at the rate λ′ × dormancy × w, giving (m, w − 1).\n"
        "• The common cause strikes at the rate λβ, giving (0, 0).\n"
        "• Repairs end at the rate min(n − m − w, crews) / T, with no limit on crews where none is given. The "
        "unit fills an empty running place, or else waits.\n"
        "A subsystem's unavailability is the chance that m < k. Mixed active types are independent chains."
    ),
    "Unlike spares": (
        "A state is the sound units of each type, and whether a failed switchover has stranded them until the "
        "next repair ends. The first sound type in the list runs. A repaired unit of an earlier type takes the "
        "duty back without risk."
    ),
    "Capacity": (
        "A subsystem works while its running units' capacities add up to load × demand, so with one type k is "
        "load × demand / capacity, rounded up. Each load is evaluated for the whole system, and the results are "
        "averaged by their shares of the time."
    ),
    "System": "Subsystems fail independently, and the system's chance of working follows from the structure.",
    "Bridge": "In (a, b, c, d, e), a–b and c–d are the two routes, and e joins their midpoints both ways.",
    "Paths": "The group works while every subsystem of some one path works.",
    "Network": "It works while some route of working blocks follows the arrows from In to Out. "
    "A junction, drawn as a large dot, always works.",
    "Mean time to failure": "The area under the system's reliability over all time.",
    "Outages": (
        "Their rate is Σ over subsystems of the rate at which one goes down × the chance that the system then "
        "depends on it. Their mean length is the system's unavailability U / that rate. A year is 8,760 h."
    ),
    "Resources": (
        "n units of a type use n times one unit's figure, unless a formula in n is given. The highest discount "
        "that n reaches applies to all n. Types and subsystems add up."
    ),
    "Life-cycle cost": "Cost + service life × (Σ rate of repairs × repair cost + cost of downtime × U).",
    "Evenness": "−Σ p log p, where p is each subsystem's share of the units or of the resource.",
}


def formula_facts(problem: Problem) -> Facts:
    subsystems, mission = problem.subsystems, not problem.repairable
    kinds = {group.kind for group in groups_in(problem.layout)}
    allowed = [each for name, each in STRATEGIES.items() if any(name in one.strategies for one in subsystems)]
    used = {
        "Switch": mission and any(each.spares for each in allowed),
        "Load dependence": mission and any(each.load_dependence for each in subsystems),
        "Common cause": mission and any(each.common_cause for each in subsystems),
        "Fuzzy spread": problem.fuzzy_spread,
        "Repair": problem.repairable,
        "Unlike spares": problem.repairable and any(each.in_order for each in allowed),
        "Capacity": any(each.demand for each in subsystems),
        "System": True,
        "Bridge": "bridge" in kinds,
        "Paths": "paths" in kinds,
        "Network": NETWORK in kinds,
        "Mean time to failure": mission,
        "Outages": problem.repairable,
        "Resources": problem.resources,
        "Life-cycle cost": has_life_cycle_cost(problem),
        "Evenness": any(goal.startswith(ENTROPY) for goal in problem.objectives),
    }
    return [
        ["Symbols", " ".join([_TEXTS["Symbols"], *[_TEXTS["Mission"]] * mission])],
        *_life_facts(problem),
        *([each.title.capitalize(), each.formula] for each in allowed if mission),
        *([label, _TEXTS[label]] for label, applies in used.items() if applies),
    ]


def _life_facts(problem: Problem) -> Facts:
    span = "service life" if problem.repairable else "t"
    untimed = f" Where a lifetime is needed, the failure rate is constant: λ = −ln r / {span}."
    lives = dict.fromkeys(type(part.life) for each in problem.subsystems for part in each.components)
    return [[f"{life.title} life", f"{life.formula}.{'' if life.timed else untimed}"] for life in lives]
