"""The words for a role as the answer to a question."""

from rapdesk.files.table import roles
from rapdesk.files.table.questions import Answer
from rapdesk.files.table.sheet import Sheet

# What a column holds under each role, and what follows from that.
_MEANINGS = {
    roles.MTBF: ("the mean life (MTBF)", "The larger the figure, the better the part."),
    roles.RATE: ("a failure rate", "The larger the figure, the worse the part."),
    roles.RELIABILITY: ("a reliability", "Each figure is the chance that a unit lasts the mission."),
    roles.UNRELIABILITY: (
        "a failure probability",
        "Each figure is the chance that a unit fails in the mission.",
    ),
    roles.SHAPE: ("the shape of the life", "Above 1, a part wears out as it ages."),
    roles.SCALE: ("a Weibull scale", "By that age 63% of the units have failed."),
    roles.COMMON_CAUSE: ("the common-cause share", "That share of failures takes all units at once."),
    roles.REQUIRED: ("the number of units required", "That many units must work (k-out-of-n)."),
    roles.MTTR: ("the repair time (MTTR)", "Failed units are repaired in that time."),
    roles.FACTOR: ("a factor on the failure rate", "Each part's rate is multiplied by it."),
    roles.POPULATION: ("the number of units observed", "The time in service is multiplied by it."),
    roles.EXPOSURE: (
        "the time that a reliability is for",
        "Reliabilities are carried over to the mission time.",
    ),
    roles.UNDETECTED: ("undetected failures (λDU)", "A failed unit stays failed until its next test."),
    roles.STANDBY_RATE: (
        "hidden standby failures",
        "A failed spare goes unnoticed until it is tested or called.",
    ),
    roles.DORMANT_RATE: ("a warm spare's rate", "A spare that fails while it waits is repaired at once."),
    roles.TEST_COVERAGE: ("the test's coverage", "A test finds that share of the undetected failures."),
    roles.MODE: ("failure modes", "Rows of one name are one part, and their rates are added up."),
    roles.NOTES: ("a note", "It changes nothing."),
}


def holding(sheet: Sheet, place: int, role: str, subject: str = "") -> Answer:
    """The answer that a column has this role. It names the column if a `subject` is given."""
    text, effect = _MEANINGS[role]
    return Answer(f"{subject} as {text}" if subject else text, effect, (sheet.assignment(place, role),))
