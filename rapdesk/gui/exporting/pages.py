"""Breaking a report into pages. Sizes are in pixels at 96 to the inch, on A4."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QPainter

WIDTH, HEIGHT, MARGIN = 674.0, 990.0, 60.0
_LEAST_FILL, _SHORTEST, _STEP = 0.3, 0.65, 15


@dataclass(frozen=True)
class Strip:
    """A slice of the page's width that is never broken. `paint` draws it with its top left corner at the origin.

    A `tied` strip stays on the page of the next. `header` is repeated above it at the top of a page,
    where the `space` before it is dropped.
    """

    height: float
    paint: Callable[[QPainter], None]
    tied: bool = False
    space: float = 0
    header: Sequence["Strip"] = ()


Page = list[tuple[float, Strip]]


def paginate(strips: Sequence[Strip]) -> list[Page]:
    """Each strip with its top. The pages end sooner where that keeps the last from being nearly empty."""
    groups = list(_tied_groups(strips))
    full = _filled(groups, HEIGHT)
    for height in range(int(HEIGHT), int(_SHORTEST * HEIGHT), -_STEP):
        pages = _filled(groups, height)
        if len(pages) == len(full) and _bottom(pages[-1]) >= _LEAST_FILL * HEIGHT:
            return pages
    return full


def _tied_groups(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    group: list[Strip] = []
    for strip in strips:
        if group and _height([*group, strip]) > HEIGHT:
            yield group
            group = []
        group.append(strip)
        if not strip.tied:
            yield group
            group = []
    if group:
        yield group


def _filled(groups: Sequence[list[Strip]], height: float) -> list[Page]:
    pages: list[Page] = [[]]
    for group in groups:
        if pages[-1] and _bottom(pages[-1]) + _height(group) > height:
            pages.append([])
        page = pages[-1]
        for strip in group if page else [*group[0].header, *group]:
            page.append((_bottom(page) + strip.space if page else 0, strip))
    return pages


def _height(strips: Sequence[Strip]) -> float:
    return sum(strip.space + strip.height for strip in strips)


def _bottom(page: Page) -> float:
    return page[-1][0] + page[-1][1].height if page else 0
