"""The words of each measure. Panes and reports ask for these, and do not test which measure a problem has.

There is a row for each kind of system. `readings.py` has the figures that go with each.
"""

from dataclasses import dataclass, replace

from rapdesk.core.model.kinds import Kind
from rapdesk.core.model.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Words:
    """Terms are in lower case, as in running text, unless they are abbreviations."""

    kind: str  # of system, as a user chooses it
    kind_help: str
    premise: str  # what is assumed about repair, as a sentence
    not_modelled: str  # for a report
    success: str
    failure: str  # 1 minus the success
    loss: str  # what redundancy lessens
    blame: str  # what a weak link is the cause of
    title: str  # the measure in a list of goals or axes
    best: str  # the measure as a goal
    period: str  # what `mission_time` is
    period_help: str
    period_example: str
    periods: str  # what a simulation runs
    events: str  # what a simulation counts
    floor: str = "Floor"  # the least measure that a design must have, as a label
    rate_unit: str = ""  # that of its failure rates, if there is a customary one
    omissions: str = ""  # what must be said wherever a result is, as a sentence


MISSION_WORDS = Words(
    kind="A mission with no repair",
    kind_help="Such as a satellite. The measure is reliability: the chance of lasting the mission.",
    premise="Nothing is repaired during the mission",
    not_modelled="The system either works or fails: partial output is not counted. Nothing is repaired, "
    "and no common cause spans two subsystems.",
    success="reliability",
    failure="unreliability",
    loss="chance of failure",
    blame="failures",
    title="Reliability",
    best="highest reliability",
    period="mission time",
    period_help="How long the system must last.",
    period_example="1000 h",
    periods="missions",
    events="failures",
)
PLANT_WORDS = Words(
    kind="Repaired plant",
    kind_help="Such as a pump station. The measure is availability, and what downtime costs.",
    premise="Failed units are repaired",
    not_modelled="Downtime is all or nothing: running short of the demand counts as down. Each subsystem has its own "
    "crews and shelf stock, and no common cause spans two. Figures are long-run means, without planned shutdowns "
    "or wear-out over the years.",
    success="availability",
    failure="unavailability",
    loss="downtime",
    blame="downtime",
    title="Availability",
    best="highest availability",
    period="service life",
    period_help="The time over which repairs and downtime are paid for.",
    period_example="20 years",
    periods="service lives",
    events="outages",
)
SAFETY_WORDS = replace(
    PLANT_WORDS,
    kind="A safety function",
    kind_help="Such as a high-pressure trip. The measure is PFDavg: the chance of failing on demand.",
    premise="Failures are repaired once they are detected, or found by a proof test",
    not_modelled="Tests take no time and do no harm, and subsystems are tested at unrelated times. Each has its own "
    "crews, and no common cause spans two. A PFDavg in a SIL band is no claim to that SIL.",
    success="safety availability",
    failure="PFDavg",
    loss="PFDavg",
    blame="PFDavg",
    title="PFDavg",
    floor="Target",
    omissions="Systematic capability and high-demand operation are not assessed.",
    best="lowest PFDavg",
    period_help="The time over which costs are counted, and after which a full test or overhaul finds everything.",
    period_example="15 years",
    events="losses of the function",
    rate_unit="FIT",
)
WORDS = {Kind.MISSION: MISSION_WORDS, Kind.PLANT: PLANT_WORDS, Kind.SAFETY: SAFETY_WORDS}


def words_of(problem: Problem) -> Words:
    return WORDS[Kind.of(problem)]


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, this leaves PFDavg as it is."""
    return words[:1].upper() + words[1:]
