"""Digits and signs as people write them."""

import re
import unicodedata

DIGITS = r"\d(?:[\d.,' ]*[\d.])?"
_GROUPED = {gap: re.compile(rf"[1-9]\d{{0,2}}(?:[{gap}]\d{{2,3}})*[{gap}]\d{{3}}") for gap in ".,' "}
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans({"−": "-", "–": "-", "‑": "-", "‐": "-", "’": "'", "⁄": "/", "∕": "/", "⋅": "·"})


def plain_text(text: str) -> str:
    """Typographic and full-width forms as they would be typed: 10⁻⁶ becomes 10^-6."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub(r"^\g<0>", text)).translate(_SIGNS)
    return " ".join(text.split())


def digit_readings(digits: str) -> dict[str, str]:
    """The plain digits under each decimal mark that makes sense of them."""
    readings = {}
    for mark, other in (".,", ",."):
        whole, _, fraction = digits.partition(mark)
        grouped = any(_GROUPED[gap].fullmatch(whole) for gap in (other, " ", "'"))
        if (grouped or re.fullmatch(r"\d*", whole)) and re.fullmatch(r"(\d{3} )*\d*", fraction):
            readings[mark] = re.sub(r"\D", "", whole) + "." + fraction.replace(" ", "")
    return readings
