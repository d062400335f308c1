"""Boxes with a way in and a way out, and the ways to join them."""

from collections.abc import Callable, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from rapdesk.core.model.sketching.sketch import Wire
from rapdesk.gui.schematic.shapes import Drawing, Frame, FrameKind, Point, WireLine, fitted_text

GAP = 10.0
_NONE: frozenset[int] = frozenset()


class LayoutBox(NamedTuple):
    """The wire enters on the left at height `entry` and leaves on the right at `exit`. `place` draws it.

    Routes enter by the blocks `first` and leave by the blocks `last`.
    """

    width: float
    height: float
    entry: float
    exit: float
    place: Callable[[Drawing, float, float], None]
    first: frozenset[int] = _NONE
    last: frozenset[int] = _NONE


def lead_into(drawing: Drawing, blocks: frozenset[int], *points: Point) -> None:
    drawing.lines.append(WireLine(points, Wire(_NONE, blocks) if blocks else None))


def lead_out_of(drawing: Drawing, blocks: frozenset[int], *points: Point) -> None:
    drawing.lines.append(WireLine(points, Wire(blocks, _NONE) if blocks else None))


def voter_width(text: str) -> float:
    return fitted_text(text, 200)[1] + 10


def note(text: str) -> LayoutBox:
    width = fitted_text(text, 400)[1] + 12
    return LayoutBox(
        width, 22, 11, 11, lambda drawing, x, y: drawing.notes.append((QRectF(x, y, width, 22), text))
    )


def dot() -> LayoutBox:
    return LayoutBox(2, 2, 1, 1, lambda drawing, x, y: drawing.dots.append(QPointF(x + 1, y + 1)))


def framed(box: LayoutBox, block: int, kind: FrameKind, width: float, height: float) -> LayoutBox:
    """The box in the middle of a frame of this size."""
    left, top, blocks = (width - box.width) / 2, (height - box.height) / 2, frozenset([block])
    if box.entry == box.exit:
        top = min(max(height / 2 - box.entry, 0), height - box.height)

    def place(drawing: Drawing, x: float, y: float) -> None:
        frame = Frame(block, QRectF(x, y, width, height), kind)
        drawing.frames.append(frame)
        box.place(drawing, x + left, y + top)
        if frame.is_part:
            into, out = y + top + box.entry, y + top + box.exit
            lead_into(drawing, _NONE, (x, into), (x + left, into))
            lead_out_of(drawing, _NONE, (x + width - left, out), (x + width, out))

    return LayoutBox(width, height, top + box.entry, top + box.exit, place, blocks, blocks)


def with_leads(box: LayoutBox, length: float, top: float) -> LayoutBox:
    """With a length of wire at each end, and the margin `top` above and below."""
    width = box.width + 2 * length

    def place(drawing: Drawing, x: float, y: float) -> None:
        box.place(drawing, x + length, y + top)
        into, out = y + top + box.entry, y + top + box.exit
        lead_into(drawing, box.first, (x, into), (x + length, into))
        lead_out_of(drawing, box.last, (x + width - length, out), (x + width, out))

    return LayoutBox(width, box.height + 2 * top, top + box.entry, top + box.exit, place, box.first, box.last)


def in_line(boxes: Sequence[LayoutBox]) -> LayoutBox:
    tops = list(accumulate((before.exit - after.entry for before, after in pairwise(boxes)), initial=0.0))
    highest = min(tops)
    tops = [top - highest for top in tops]
    lefts = list(accumulate((box.width + GAP for box in boxes), initial=0.0))

    def place(drawing: Drawing, x: float, y: float) -> None:
        for box, left, top in zip(boxes, lefts, tops, strict=False):
            box.place(drawing, x + left, y + top)
            if left:
                level = y + top + box.entry
                lead_into(drawing, box.first, (x + left - GAP, level), (x + left, level))

    height = max(top + box.height for top, box in zip(tops, boxes, strict=True))
    entry, exit_ = tops[0] + boxes[0].entry, tops[-1] + boxes[-1].exit
    return LayoutBox(lefts[-1] - GAP, height, entry, exit_, place, boxes[0].first, boxes[-1].last)


def wrapped(boxes: Sequence[LayoutBox], widest: float) -> LayoutBox:
    """A chain folded into lines, each returning to the left above the next."""
    lines = [in_line(boxes[start:stop]) for start, stop in pairwise(_breaks(boxes, widest))]
    if len(lines) == 1:
        return lines[0]
    tops = list(accumulate((line.height + GAP for line in lines), initial=0.0))
    width = max(line.width for line in lines) + 2 * GAP

    def place(drawing: Drawing, x: float, y: float) -> None:
        lead_into(drawing, lines[0].first, (x, y + lines[0].entry), (x + GAP, y + lines[0].entry))
        for line, top, following in zip(lines, tops, [*lines[1:], None], strict=False):
            line.place(drawing, x + GAP, y + top)
            end, out, between = x + GAP + line.width, y + top + line.exit, y + top + line.height + GAP / 2
            if following is None:
                lead_out_of(drawing, line.last, (end, out), (x + width, out))
            else:
                into = between + GAP / 2 + following.entry
                turn = (end, out), (end + GAP, out), (end + GAP, between)
                lead_out_of(drawing, line.last, *turn, (x, between), (x, into), (x + GAP, into))

    exit_ = tops[-2] + lines[-1].exit
    return LayoutBox(width, tops[-1] - GAP, lines[0].entry, exit_, place, boxes[0].first, boxes[-1].last)


def _breaks(boxes: Sequence[LayoutBox], widest: float) -> list[int]:
    """Where each line starts, and the end: the fewest lines that fit, of about the same length."""

    def filled(width: float) -> list[int]:
        starts, used = [0], 0.0
        for place, box in enumerate(boxes):
            if used and used + box.width > width:
                starts.append(place)
                used = 0
            used += box.width + GAP
        return [*starts, len(boxes)]

    fullest = filled(widest)
    even = sum(box.width + GAP for box in boxes) / (len(fullest) - 1)
    tries = (filled(min(even * slack, widest)) for slack in (1, 1.05, 1.1, 1.2))
    return next((breaks for breaks in tries if len(breaks) == len(fullest)), fullest)


def side_by_side(boxes: Sequence[LayoutBox], vote: str = "", block: int | None = None) -> LayoutBox:
    """With a `block`, the whole is that one block of the sketch, as a k-out-of-n group is."""
    tops = list(accumulate((box.height + GAP / 2 for box in boxes), initial=0.0))
    inner, voter = max(box.width for box in boxes) + 2 * GAP, voter_width(vote) + 6 if vote else 0
    entries = [top + box.entry for top, box in zip(tops, boxes, strict=False)]
    exits = [top + box.exit for top, box in zip(tops, boxes, strict=False)]
    entry, exit_ = (entries[0] + entries[-1]) / 2, (exits[0] + exits[-1]) / 2
    first, last = _NONE.union(*(box.first for box in boxes)), _NONE.union(*(box.last for box in boxes))
    if block is not None:
        first = last = frozenset([block])

    def place(drawing: Drawing, x: float, y: float) -> None:
        for box, top in zip(boxes, tops, strict=False):
            left, into, out = x + (inner - box.width) / 2, y + top + box.entry, y + top + box.exit
            box.place(drawing, left, y + top)
            lead_into(drawing, box.first, (x, into), (left, into))
            lead_out_of(drawing, box.last, (left + box.width, out), (x + inner, out))
        lead_into(drawing, first, (x, y + entries[0]), (x, y + entries[-1]))
        lead_out_of(drawing, last, (x + inner, y + exits[0]), (x + inner, y + exits[-1]))
        drawing.dots += [QPointF(x, y + entry), QPointF(x + inner, y + exit_)]
        if vote:
            lead_out_of(drawing, _NONE, (x + inner, y + exit_), (x + inner + voter, y + exit_))
            drawing.voters.append((QPointF(x + inner + 3 + voter / 2, y + exit_), vote))

    return LayoutBox(inner + voter, tops[-1] - GAP / 2, entry, exit_, place, first, last)


def bridge(boxes: Sequence[LayoutBox]) -> LayoutBox:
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
        top, left, right = y + (upper + lower - link.height) / 2, x + first, x + first + middle
        start, joints = right + GAP, ((left, y + upper), (right, y + lower))
        for before, after, left_top, right_top, joint in zip(
            (a, c), (b, d), tops[::2], tops[1::2], joints, strict=True
        ):
            before.place(drawing, x + GAP, y + left_top)
            after.place(drawing, start, y + right_top)
            into, out = y + left_top + before.entry, y + right_top + after.exit
            lead_into(drawing, before.first, (x, y + entry), (x, into), (x + GAP, into))
            lead_out_of(drawing, before.last, (x + GAP + before.width, joint[1]), joint)
            lead_into(drawing, after.first, joint, (start, joint[1]))
            lead_out_of(
                drawing, after.last, (start + after.width, out), (x + width, out), (x + width, y + exit_)
            )
        link.place(drawing, left + GAP, top)
        lead_into(drawing, link.first, joints[0], (left, top + link.entry), (left + GAP, top + link.entry))
        lead_out_of(drawing, link.last, (right - GAP, top + link.exit), (right, top + link.exit), joints[1])
        drawing.dots += [QPointF(*point) for point in (*joints, (x, y + entry), (x + width, y + exit_))]

    height = max(tops[2] + c.height, tops[3] + d.height)
    return LayoutBox(width, height, entry, exit_, place, a.first | c.first, b.last | d.last)


def with_tray(box: LayoutBox, loose: Sequence[LayoutBox]) -> LayoutBox:
    """With boxes that are joined to nothing in rows below it."""
    corners, x, y, bottom = [], 0.0, box.height + 2 * GAP, 0.0
    for each in loose:
        if x and x + each.width > max(box.width, 500):
            x, y = 0, bottom + GAP
        corners.append((x, y))
        x, bottom = x + each.width + 2 * GAP, max(bottom, y + each.height)
    width = max(box.width, *(left + each.width for (left, _), each in zip(corners, loose, strict=True)))

    def place(drawing: Drawing, x: float, y: float) -> None:
        box.place(drawing, x, y)
        for each, (left, top) in zip(loose, corners, strict=True):
            each.place(drawing, x + left, y + top)

    return box._replace(width=width, height=bottom, place=place)
