"""The words of each measure. Panes and reports ask for these, and do not test which measure a problem has.

`words_of` is the one place that tells the measures apart in text. `readings.py` has the figures that go with each.
"""

from dataclasses import dataclass, replace

from rapdesk.core.model.problem import Problem


@dataclass(frozen=True, kw_only=True)
class Words:
    """All in lower case, as in running text, unless the word is an abbreviation."""

    kind: str  # of system
    premise: str  # what is assumed about repair, as a sentence
    success: str
    failure: str  # 1 minus the success
    loss: str  # what redundancy lessens
    blame: str  # what a weak link is the cause of
    title: str  # the measure in a list of goals or axes
    best: str  # the measure as a goal
    period: str  # what `mission_time` is
    period_help: str
    periods: str  # what a simulation runs
    events: str  # what a simulation counts
    floor: str = "Floor"  # the least measure that a design must have, as a label
    omissions: str = ""  # what must be said wherever a result is, as a sentence


MISSION_WORDS = Words(
    kind="mission",
    premise="Nothing is repaired during the mission",
    success="reliability",
    failure="unreliability",
    loss="chance of failure",
    blame="failures",
    title="Reliability",
    best="highest reliability",
    period="mission time",
    period_help="How long the system must last.",
    periods="missions",
    events="failures",
)
PLANT_WORDS = Words(
    kind="repaired plant",
    premise="Failed units are repaired",
    success="availability",
    failure="unavailability",
    loss="downtime",
    blame="downtime",
    title="Availability",
    best="highest availability",
    period="service life",
    period_help="The time over which repairs and downtime are paid for.",
    periods="service lives",
    events="outages",
)
SAFETY_WORDS = replace(
    PLANT_WORDS,
    kind="safety function",
    premise="Failures are repaired once they are detected, or found by a proof test",
    success="safety availability",
    failure="PFDavg",
    loss="PFDavg",
    blame="PFDavg",
    title="PFDavg",
    floor="Target",
    omissions="Systematic capability and high-demand operation are not assessed.",
    best="lowest PFDavg",
    period_help="The time over which costs are counted, and after which a full test or overhaul finds everything.",
    events="losses of the function",
)


def words_of(problem: Problem) -> Words:
    if not problem.repairable:
        return MISSION_WORDS
    return SAFETY_WORDS if problem.safety_function else PLANT_WORDS


def capitalised(words: str) -> str:
    """Unlike `str.capitalize`, this leaves PFDavg as it is."""
    return words[:1].upper() + words[1:]
