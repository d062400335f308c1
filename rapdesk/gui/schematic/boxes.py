"""Boxes with a way in and a way out, and the ways to join them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF

from rapdesk.gui.schematic.shapes import Drawing, fitted_text

GAP = 10.0


@dataclass
class Box:
    """The wire enters on the left at height `entry` and leaves on the right at `exit`. `place` draws it."""

    width: float
    height: float
    entry: float
    exit: float
    place: Callable[[Drawing, float, float], None]


def route(drawing: Drawing, *points: tuple[float, float]) -> None:
    drawing.wires += [QLineF(*start, *end) for start, end in pairwise(points) if start != end]


def voter_width(text: str) -> float:
    return fitted_text(text, 200)[1] + 10


def note(text: str) -> Box:
    width = fitted_text(text, 400)[1] + 12
    return Box(width, 22, 11, 11, lambda drawing, x, y: drawing.notes.append((QRectF(x, y, width, 22), text)))


def in_line(boxes: Sequence[Box]) -> Box:
    tops = list(accumulate((before.exit - after.entry for before, after in pairwise(boxes)), initial=0.0))
    highest = min(tops)
    tops = [top - highest for top in tops]
    lefts = list(accumulate((box.width + GAP for box in boxes), initial=0.0))

    def place(drawing: Drawing, x: float, y: float) -> None:
        for box, left, top in zip(boxes, lefts, tops, strict=False):
            box.place(drawing, x + left, y + top)
            if left:
                drawing.wires.append(
                    QLineF(x + left - GAP, y + top + box.entry, x + left, y + top + box.entry)
                )

    height = max(top + box.height for top, box in zip(tops, boxes, strict=True))
    return Box(lefts[-1] - GAP, height, tops[0] + boxes[0].entry, tops[-1] + boxes[-1].exit, place)


def wrapped(boxes: Sequence[Box], widest: float) -> Box:
    """A chain folded into lines, each returning to the left above the next."""
    groups: list[list[Box]] = [[]]
    used = 0.0
    for box in boxes:
        if groups[-1] and used + box.width > widest:
            groups.append([])
            used = 0
        groups[-1].append(box)
        used += box.width + GAP
    lines = [in_line(group) for group in groups]
    if len(lines) == 1:
        return lines[0]
    tops = list(accumulate((line.height + GAP for line in lines), initial=0.0))
    width = max(line.width for line in lines) + 2 * GAP

    def place(drawing: Drawing, x: float, y: float) -> None:
        route(drawing, (x, y + lines[0].entry), (x + GAP, y + lines[0].entry))
        for line, top, following in zip(lines, tops, [*lines[1:], None], strict=False):
            line.place(drawing, x + GAP, y + top)
            end, out, between = x + GAP + line.width, y + top + line.exit, y + top + line.height + GAP / 2
            if following is None:
                route(drawing, (end, out), (x + width, out))
            else:
                into = between + GAP / 2 + following.entry
                route(
                    drawing,
                    (end, out),
                    (end + GAP, out),
                    (end + GAP, between),
                    (x, between),
                    (x, into),
                    (x + GAP, into),
                )

    return Box(width, tops[-1] - GAP, lines[0].entry, tops[-2] + lines[-1].exit, place)


def side_by_side(boxes: Sequence[Box], vote: str = "") -> Box:
    tops = list(accumulate((box.height + GAP / 2 for box in boxes), initial=0.0))
    inner, voter = max(box.width for box in boxes) + 2 * GAP, voter_width(vote) + 6 if vote else 0
    entries = [top + box.entry for top, box in zip(tops, boxes, strict=False)]
    exits = [top + box.exit for top, box in zip(tops, boxes, strict=False)]
    entry, exit_ = (entries[0] + entries[-1]) / 2, (exits[0] + exits[-1]) / 2

    def place(drawing: Drawing, x: float, y: float) -> None:
        for box, top in zip(boxes, tops, strict=False):
            left = x + (inner - box.width) / 2
            box.place(drawing, left, y + top)
            route(drawing, (x, y + top + box.entry), (left, y + top + box.entry))
            route(drawing, (left + box.width, y + top + box.exit), (x + inner, y + top + box.exit))
        route(drawing, (x, y + entries[0]), (x, y + entries[-1]))
        route(drawing, (x + inner, y + exits[0]), (x + inner, y + exits[-1]))
        route(drawing, (x + inner, y + exit_), (x + inner + voter, y + exit_))
        drawing.dots += [QPointF(x, y + entry), QPointF(x + inner, y + exit_)]
        if vote:
            drawing.voters.append((QPointF(x + inner + 3 + voter / 2, y + exit_), vote))

    return Box(inner + voter, tops[-1] - GAP / 2, entry, exit_, place)


def bridge(boxes: Sequence[Box]) -> Box:
    """The upper route a-b, the lower c-d, and e across their midpoints."""
    a, b, c, d, link = boxes
    first, middle = max(a.width, c.width) + 2 * GAP, link.width + 2 * GAP
    width = first + middle + max(b.width, d.width) + 2 * GAP
    upper = max(a.exit, b.entry)
    between = max(a.height - a.exit, b.height - b.entry) + GAP + max(c.exit, d.entry)
    lower = upper + max(between, link.height + 2 * GAP)
    tops = upper - a.exit, upper - b.entry, lower - c.exit, lower - d.entry
    entry, exit_ = (tops[0] + a.entry + tops[2] + c.entry) / 2, (tops[1] + b.exit + tops[3] + d.exit) / 2

    def place(drawing: Drawing, x: float, y: float) -> None:
        start = x + first + middle + GAP
        for before, after, left_top, right_top, level in zip(
            (a, c), (b, d), tops[::2], tops[1::2], (upper, lower), strict=True
        ):
            before.place(drawing, x + GAP, y + left_top)
            after.place(drawing, start, y + right_top)
            into, out = y + left_top + before.entry, y + right_top + after.exit
            route(drawing, (x, y + entry), (x, into), (x + GAP, into))
            route(drawing, (x + GAP + before.width, y + level), (start, y + level))
            route(drawing, (start + after.width, out), (x + width, out), (x + width, y + exit_))
        top, left, right = y + (upper + lower - link.height) / 2, x + first, x + first + middle
        link.place(drawing, left + GAP, top)
        route(drawing, (left, y + upper), (left, top + link.entry), (left + GAP, top + link.entry))
        route(drawing, (right - GAP, top + link.exit), (right, top + link.exit), (right, y + lower))
        drawing.dots += [
            QPointF(left, y + upper),
            QPointF(right, y + lower),
            QPointF(x, y + entry),
            QPointF(x + width, y + exit_),
        ]

    return Box(width, max(tops[2] + c.height, tops[3] + d.height), entry, exit_, place)
