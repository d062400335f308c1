"""Users' text in exported files."""

import re
import unicodedata

LEFT_TO_RIGHT_MARK = "\u200e"

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def fit_for_xml(text: str) -> str:
    """With a space for each character that XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def kept_in_place(name: str) -> str:
    """A right-to-left name between invisible marks. Without them, two such names swap sides of an arrow."""
    if any(unicodedata.bidirectional(letter) in ("R", "AL", "AN") for letter in name):
        return f"{LEFT_TO_RIGHT_MARK}{name}{LEFT_TO_RIGHT_MARK}"
    return name
