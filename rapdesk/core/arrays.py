"""Array types and the few index manipulations that NumPy lacks."""

from collections.abc import Generator, Iterator, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

# The three names document intent; NumPy's stubs cannot follow dtypes through most expressions.
Floats: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[Any]
Bools: TypeAlias = NDArray[Any]

T = TypeVar("T")
U = TypeVar("U")
# Long work yields None between batches, so that its caller can stop it, and returns its result.
Steps: TypeAlias = Generator[None, None, T]


def complete(steps: Generator[Any, None, T]) -> T:
    """Run stepwise work to its end."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def batches(total: int, size: int) -> Iterator[slice]:
    size = max(1, size)
    for start in range(0, total, size):
        yield slice(start, min(start + size, total))


def starts_of(sizes: Ints) -> Ints:
    return np.cumsum(sizes) - sizes


def ragged_range(sizes: Ints) -> tuple[Ints, Ints]:
    """For segments of these sizes laid end to end: each item's segment, and its place within it."""
    segment = np.repeat(np.arange(len(sizes)), sizes)
    return segment, np.arange(len(segment)) - starts_of(sizes)[segment]


def segment_argmin(values: Floats, starts: Ints, sizes: Ints) -> Ints:
    """The index of the first least value in each non-empty segment."""
    least = np.flatnonzero(values == np.repeat(np.minimum.reduceat(values, starts), sizes))
    return least[np.searchsorted(least, starts)]


def stacked(tables: Sequence[Ints]) -> Ints:
    """The tables one under another, the narrower ones filled out with 0."""
    whole = np.zeros((sum(map(len, tables)), max(table.shape[1] for table in tables)), dtype=tables[0].dtype)
    start = 0
    for table in tables:
        whole[start : start + len(table), : table.shape[1]] = table
        start += len(table)
    return whole


def equal_rows(table: Ints) -> Iterator[tuple[list[int], Ints]]:
    """Each distinct row, and where it stands."""
    order = np.lexsort(table.T)
    for rows in np.split(order, np.flatnonzero(np.diff(table[order], axis=0).any(axis=1)) + 1):
        if len(rows):
            yield table[rows[0]].tolist(), rows


def evenly(total: int, most: int) -> Ints:
    """At most `most` indices below `total`, evenly spread, both ends included."""
    if total <= most:
        return np.arange(total)
    return np.linspace(0, total - 1, most).round().astype(np.intp)


def reporting(steps: Steps[T], news: U) -> Generator[U, None, T]:
    """Stepwise work that yields `news` at every step."""
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value
        yield news
