"""A sketch that is no plain group, as framed blocks with arrows between them."""

import math
from collections.abc import Mapping

from PySide6.QtCore import QPointF, QRectF

from rapdesk.core.model.sketching.sketch import Sketch, Wire
from rapdesk.gui.schematic.boxes import LayoutBox, framed
from rapdesk.gui.schematic.network.grid import Size, bounds
from rapdesk.gui.schematic.network.layers import Columns
from rapdesk.gui.schematic.network.placing import by_hand, in_columns
from rapdesk.gui.schematic.network.routing import routes
from rapdesk.gui.schematic.shapes import Drawing, FrameKind, WireLine

CELL = 8.0
_NARROWEST = 80.0
JUNCTION_RADIUS = 4.0
_JUNCTION_SIZE = (2, 2)
_EMPTY = LayoutBox(0, 0, 0, 0, lambda *_: None)


def _frame_size(box: LayoutBox) -> Size:
    """In cells. The wire through a subsystem passes through the middle of its frame."""
    height = 2 * max(box.entry, box.height - box.entry) if box.entry == box.exit else box.height
    return 2 * math.ceil(max(box.width, _NARROWEST) / CELL / 2), 2 * math.ceil((height + 2) / CELL / 2)


def in_frame(sketch: Sketch, block: int, box: LayoutBox) -> LayoutBox:
    kind = FrameKind.SUBSYSTEM if isinstance(sketch.blocks[block], str) else FrameKind.GROUP
    width, height = _frame_size(box)
    return framed(box, block, kind, width * CELL, height * CELL)


def point_box(sketch: Sketch, block: int, size: Size = (4, 4)) -> LayoutBox:
    """The frame of a terminal or a junction."""
    kind = {sketch.start: FrameKind.START, sketch.end: FrameKind.END}.get(block, FrameKind.JUNCTION)
    return framed(_EMPTY, block, kind, size[0] * CELL, size[1] * CELL)


def network_box(
    sketch: Sketch, columns: Columns | None, boxes: Mapping[int, LayoutBox], widest: float
) -> tuple[LayoutBox, QPointF]:
    """The box, and the corner at which it has its blocks where the user put them. Without `columns`, they are."""
    sizes = {block: _frame_size(box) for block, box in boxes.items()}
    sizes |= dict.fromkeys(sketch.junctions, _JUNCTION_SIZE)
    # The links of one bus arrive together; each further bus needs a port of its own.
    buses = {frozenset(sketch.after[block] - sketch.before[block]) for block in sketch.before[sketch.end]}
    sizes |= {sketch.start: (4, 4), sketch.end: (4, 4 if len(buses) < 2 else 4 + 4 * (len(buses) // 2))}
    if columns is None:
        centres = {block: (round(x / CELL), round(y / CELL)) for block, (x, y) in sketch.positions.items()}
        areas = by_hand(sketch, centres, sizes)
    else:
        areas = in_columns(sketch, columns, sizes, widest / CELL)
    whole = bounds(*areas.values())

    def place(drawing: Drawing, x: float, y: float) -> None:
        x, y = x - whole.left * CELL, y - whole.top * CELL
        for block, area in areas.items():
            box = (
                in_frame(sketch, block, boxes[block])
                if block in boxes
                else point_box(sketch, block, sizes[block])
            )
            box.place(drawing, x + area.left * CELL, y + area.top * CELL)
        for (source, target), two_way, corners in routes(sketch, areas):
            points = [(x + across * CELL, y + down * CELL) for across, down in corners]
            for end, block in ((0, source), (-1, target)):
                if block in sketch.junctions:
                    # On from the edge of its frame to its dot.
                    (across, down), (to_x, to_y) = corners[end], areas[block].centre
                    reach = CELL - JUNCTION_RADIUS
                    points[end] = (
                        points[end][0] + (to_x - across) * reach,
                        points[end][1] + (to_y - down) * reach,
                    )
            drawing.lines.append(
                WireLine(tuple(points), Wire(frozenset([source]), frozenset([target]), two_way), True)
            )
            # A link may pass round the outside of all the blocks.
            for point in points[1:-1]:
                drawing.rect |= QRectF(*point, 1, 1)

    entry, exit_ = ((areas[end].centre[1] - whole.top) * CELL for end in (sketch.start, sketch.end))
    width, height = (whole.right - whole.left) * CELL, (whole.bottom - whole.top) * CELL
    return LayoutBox(width, height, entry, exit_, place), QPointF(whole.left * CELL, whole.top * CELL)
