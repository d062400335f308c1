"""The one error that bad input may raise."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class RapDeskError(ValueError):
    """Input that RapDesk cannot use. The message names the place and the remedy."""


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place in front of any RapDeskError raised inside."""
    try:
        yield
    except RapDeskError as error:
        raise RapDeskError(f"{place}: {error}") from None


def printable(text: str) -> str:
    """On one line, and with nothing that a terminal would act on."""
    return "".join(letter if letter.isprintable() else " " for letter in text)


def quoted(value: object, length: int = 60) -> str:
    """A user's value as it appears in a message: short and on one line."""
    if isinstance(value, dict | list | tuple):
        return "an object" if isinstance(value, dict) else "a list"
    if value is None or isinstance(value, bool):
        return "null" if value is None else str(value).lower()
    if isinstance(value, int) and abs(value) > 10**length:
        return "a huge number"
    text = printable(str(value)[: length + 1])
    if len(text) > length:
        text = text[:length] + "…"
    return f'"{text}"' if isinstance(value, str) else text


def suggestion(word: str, known: Iterable[str]) -> str:
    """The remedy for a name that is not among the known ones."""
    names = list(known)
    close = get_close_matches(word[:100], names, n=1)
    if close:
        return f"Did you mean {quoted(close[0])}?"
    if not names:
        return "Remove it."
    return "Use one of " + ", ".join(map(quoted, names[:12])) + (" …" if len(names) > 12 else ".")
