"""The kinds of system, in the words by which a user chooses one."""

from typing import NamedTuple

from rapdesk.core.model.kinds import Kind
from rapdesk.text.measures import MISSION_WORDS, PLANT_WORDS, SAFETY_WORDS, Words, capitalised


class KindWords(NamedTuple):
    title: str
    meaning: str
    words: Words
    example: str  # of its period

    @property
    def period(self) -> str:
        return capitalised(self.words.period)


KINDS = {
    Kind.MISSION: KindWords(
        "A mission with no repair",
        "Such as a satellite. The measure is reliability: the chance of lasting the mission.",
        MISSION_WORDS,
        "1000 h",
    ),
    Kind.PLANT: KindWords(
        "Repaired plant",
        "Such as a pump station. The measure is availability, and what downtime costs.",
        PLANT_WORDS,
        "20 years",
    ),
    Kind.SAFETY: KindWords(
        "A safety function",
        "Such as a high-pressure trip. The measure is PFDavg: the chance of failing on demand.",
        SAFETY_WORDS,
        "15 years",
    ),
}
