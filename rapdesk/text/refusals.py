"""The model's refusals, which speak of a file's fields, in the words of the window."""

import re
from collections.abc import Mapping

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.figures import FIGURES
from rapdesk.core.model.subsystem import Subsystem

_TITLES = {each.field: each.label for each in FIGURES if each.owner is Subsystem or "_" in each.field} | {
    "life_cycle_cost": "life-cycle cost",
    "mixing": "Mix types",
}
_PLACE = re.compile(r'(?:subsystem|component) ("[^"]*")(?: > |: )')
_PATH = re.compile(r'(?:[^:"]+ > (?=[^:>"]+: )|(?=[a-z_]+: ))(?P<field>[^:>"]+): (?P<verb>must |is |has )?')
_FIELD = re.compile(r'"[^"]*"|\b(?:[a-z]+(?:_[a-z]+)+|min|max|mixing|required(?= [(=]|\. ))\b')


def reason_of(error: RapDeskError, titles: Mapping[str, str] = _TITLES, at: str | None = None) -> str:
    """The message without the path to the field, which a mark in place shows, unless that is `at` another."""

    def worded(found: re.Match[str]) -> str:
        word = found[0]
        return word if word.startswith('"') else titles.get(word, word.replace("_", " "))

    text, names = str(error), list[str]()
    while place := _PLACE.match(text):
        text, names = text[place.end() :], [*names, place[1]]
    if path := _PATH.match(text):
        subject = "this" if not names and at in (None, path["field"]) else path["field"]
        text = (f"{subject} {path['verb']}" if path["verb"] else "") + text[path.end() :]
    text = re.sub(r"(?<=\d)\.0\.$", ".", _FIELD.sub(worded, text)).replace(" an λ", " a λ")
    if re.search(r"must be 1 or less, not \d\d?(\.\d+)?\.$", text):
        text += " For a percentage, add %."
    if names:
        return f"{', '.join(names)}: {text}"
    # A capital λ is another symbol.
    return text[0].upper() + text[1:] if text[0].isascii() else text
