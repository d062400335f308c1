"""What the pointer, or an arrow key, is aimed at in a drawing."""

from collections.abc import Collection
from itertools import pairwise
from math import hypot

from PySide6.QtCore import QLineF, QPointF, QRectF

from rapdesk.core.model.sketching.edits import Beside, Spot
from rapdesk.core.model.sketching.sketch import Tap, Wire
from rapdesk.gui.schematic.shapes import Drawing, Frame, FrameKind, WireLine

# On a block, this share of the width at each end means "in series".
_END_SHARE = 0.2


def frame_at(drawing: Drawing, point: QPointF) -> Frame | None:
    """The innermost."""
    return next((frame for frame in reversed(drawing.frames) if frame.rect.contains(point)), None)


def handle_of(frame: Frame) -> QPointF:
    """Where a link is drawn from."""
    return QPointF(frame.rect.right(), frame.rect.center().y())


def handle_at(drawing: Drawing, point: QPointF, reach: float) -> Frame | None:
    """A junction is too small to have one."""
    for frame in reversed(drawing.frames):
        if frame.kind != FrameKind.JUNCTION and (handle_of(frame) - point).manhattanLength() <= reach:
            return frame
    return None


def wire_at(drawing: Drawing, point: QPointF, reach: float) -> tuple[Wire | None, float]:
    """The nearest wire within reach, and its distance. Where links share a run, it is all of them."""
    near = [(away, line) for line in drawing.lines if line.wire and (away := _distance(line, point)) <= reach]
    if not near:
        return None, reach
    least, nearest = min(near, key=lambda each: each[0])
    assert nearest.wire
    sources, targets, two_way = nearest.wire.completed(drawing.sketch)
    for away, line in near if nearest.arrows and not two_way else ():
        if line.wire and line.arrows and away == least and _is_same_bus(drawing, line.wire, nearest.wire):
            sources, targets = sources | line.wire.sources, targets | line.wire.targets
    return Wire(sources, targets, two_way), least


def tap_at(drawing: Drawing, point: QPointF, reach: float) -> Tap | None:
    """The junction or the pipe at which a cross-tie would end here."""
    frame = frame_at(drawing, point)
    if frame is not None and frame.kind == FrameKind.JUNCTION:
        return frame.block
    return wire_at(drawing, point, reach)[0]


def middle_of(drawing: Drawing, tap: Tap) -> QPointF:
    """The junction's centre, or a point about halfway along the pipe."""
    if isinstance(tap, int):
        return next(frame.rect.center() for frame in drawing.frames if frame.block == tap)
    runs = [QLineF(*start, *end) for line in lines_of(drawing, tap) for start, end in pairwise(line.points)]
    middle = sum((run.center() for run in runs), QPointF()) / max(len(runs), 1)
    return min((run.center() for run in runs), key=lambda each: QLineF(each, middle).length(), default=middle)


def spot_at(
    drawing: Drawing, point: QPointF, wire_reach: float, block_reach: float, moving: Collection[int] = ()
) -> Spot:
    """Where something dropped here would go. What is `moving` is no place for itself."""
    frames = [frame for frame in drawing.frames if frame.is_part and frame.block not in moving]
    frame = frame_at(drawing, point)
    if frame is not None and frame.kind == FrameKind.SUBSYSTEM:
        across, own = (point.x() - frame.rect.left()) / frame.rect.width(), frozenset([frame.block])
        if frame.block in moving:
            return None
        if _END_SHARE < across < 1 - _END_SHARE:
            return Beside(frame.block, point.y() < frame.rect.center().y())
        return Wire(targets=own) if across < 0.5 else Wire(sources=own)
    wire, to_wire = wire_at(drawing, point, wire_reach)
    if wire and any(side <= set(moving) for side in (wire.sources, wire.targets)):
        wire = None
    sides = [
        (
            max(each.rect.top() - point.y(), point.y() - each.rect.bottom()),
            each.block,
            point.y() < each.rect.top(),
        )
        for each in frames
        if each.rect.left() <= point.x() <= each.rect.right() and not each.rect.contains(point)
    ]
    if sides and min(sides)[0] <= (to_wire if wire else block_reach):
        return Beside(*min(sides)[1:])
    return wire


def lines_of(drawing: Drawing, wire: Wire) -> list[WireLine]:
    """The lines that stand for nothing but links of this wire; or else those that it shares with others."""
    links = wire.completed(drawing.sketch).links
    ends = {block for link in links for block in link}
    carried = [
        (line, line.wire.completed(drawing.sketch).links)
        for line in drawing.lines
        if line.wire and not ends.isdisjoint(line.wire.sources | line.wire.targets)
    ]
    return [line for line, own in carried if own <= links] or [line for line, own in carried if own & links]


def neighbour(drawing: Drawing, rect: QRectF, across: int, down: int) -> Frame | None:
    """The next frame in a direction. To the left or right, it is the next line's when this one has ended."""

    def effort(frame: Frame) -> tuple[int, float]:
        offset = frame.rect.center() - rect.center()
        ahead, aside = (offset.x() * across, offset.y()) if across else (offset.y() * down, offset.x())
        if ahead > 1:
            return 0, ahead + 3 * abs(aside)
        # A group may share its centre with a block inside it.
        if abs(ahead) <= 1 and abs(aside) <= 1 and (frame.rect.width() - rect.width()) * (across or down) < 0:
            return 0, 0
        return (1, ahead + 3 * abs(aside)) if across and aside * across > rect.height() / 2 else (2, 0)

    best = min(drawing.frames, key=effort)
    return best if effort(best)[0] < 2 else None


def _is_same_bus(drawing: Drawing, first: Wire, second: Wire) -> bool:
    """Not merely two links that cross here."""
    home = drawing.sketch.homes[min(first.sources)]
    return (
        not first.two_way
        and Wire(first.sources | second.sources, first.targets | second.targets).links <= home.links
    )


def _distance(line: WireLine, point: QPointF) -> float:
    x, y = point.x(), point.y()
    return min(
        hypot(max(min(x0, x1) - x, x - max(x0, x1), 0), max(min(y0, y1) - y, y - max(y0, y1), 0))
        for (x0, y0), (x1, y1) in pairwise(line.points)
    )
