"""Raised characters, which are an exponent in 10⁻⁶ or m³ and a footnote mark in 50000¹⁾."""

import re
from collections.abc import Iterable
from itertools import groupby
from operator import itemgetter

_LEVEL = "0123456789+-−–(),abcdefghijklmnoprstuvwxyz"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻⁽⁾˒ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ"
_RAISING = str.maketrans(_LEVEL, _RAISED, "[] ")
_MARK = re.compile(r"[(\[]?(\d{1,3}|[a-z])[)\]]?(, ?[(\[]?(\d{1,3}|[a-z])[)\]]?)*|[-−–+] ?\d+")
_RUN = re.compile(f"[{_RAISED}]+")
_TEN = re.compile(r"(?<![\d.,])10 ?$")
_MANTISSA = re.compile(r"\d ?[eE]$|[x×*·] ?10 ?$")
_LENGTH = re.compile(r"(?<![^\W\d_])([cdkm]?m|ft|in)$")


def joined_runs(runs: Iterable[tuple[str, bool]]) -> str:
    """The text of a workbook's runs, each given with whether it is raised. Raised figures stay raised."""
    text = ""
    for is_raised, group in groupby((run for run in runs if run[0]), key=itemgetter(1)):
        words = "".join(run[0] for run in group)
        if is_raised and _MARK.fullmatch(words.strip().lower()):
            words = words.lower().translate(_RAISING) + " " * words.endswith(" ")
        elif is_raised:
            # The rest of a heading may have been left raised after its exponent.
            words = re.sub(r"^[-−–+]?\d+", lambda digits: digits[0].translate(_RAISING), words)
        text += words
    return text


def without_footnotes(text: str) -> str:
    """The text with its exponents but without its footnote marks."""
    if text.isascii():
        return text
    return _RUN.sub(lambda run: run[0] if _is_exponent(text, run) else "", text).strip()


def _is_exponent(text: str, run: re.Match[str]) -> bool:
    before, raised = text[: run.start()], run[0]
    if raised[0] in "⁺⁻":
        return True
    if not raised.isdigit():
        return False
    if _TEN.search(before) or _MANTISSA.search(before):
        # Nobody writes 10 or 100 as a power, so a cell of just 10² is ten, with a footnote.
        return text not in ("10¹", "10²")
    return raised in ("²", "³") and _LENGTH.search(before) is not None
