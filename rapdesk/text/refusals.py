"""The model's refusals, which speak of a file's fields, in the words of the window."""

import re
from collections.abc import Mapping

from rapdesk.core.errors import RapDeskError

_TITLES = {
    "min": "Min units",
    "max": "Max units",
    "required": "Must work",
    "fuzzy_spread": "Uncertainty",
    "load_dependence": "Load sharing",
    "mixing": "Mix types",
}
_PATH = re.compile(r'^(?:[^:"]+ > [^:"]+|[a-z_]+): (?:(?=must |is |has )|(?P<before_sentence>))')
_PLACE = re.compile(r'(?:subsystem|component) ("[^"]*")(?: > |: )')
_FIELD = re.compile(r'"[^"]*"|\b(?:[a-z]+(?:_[a-z]+)+|min|max|mixing|required(?= [(=]))\b')


def reason_of(error: RapDeskError, titles: Mapping[str, str] = _TITLES) -> str:
    """The message without the path to the field, which a mark in place already shows."""

    def worded(found: re.Match[str]) -> str:
        word = found[0]
        return word if word.startswith('"') else titles.get(word, word.replace("_", " "))

    text = _PATH.sub(lambda path: "This " if path["before_sentence"] is None else "", str(error))
    text = _FIELD.sub(worded, _PLACE.sub(r"\1: ", text))
    return text[0].upper() + text[1:]
