"""Laying out a problem's structure, with a design's units if there is one."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF

from rapdesk.core.model.design import Choice, Design
from rapdesk.core.model.modules import simplified
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.structure import Node
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.gui.schematic.boxes import GAP, Box, bridge, note, route, side_by_side, wrapped
from rapdesk.gui.schematic.shapes import Block, Card, Drawing, Inside, fitted_text
from rapdesk.text.labels import reliability_text

TEXT_HEIGHT, SWITCH_WIDTH = 18.0, 14.0
LARGE_SYSTEM = 60
_PITCH, _BLOCK, _SMALL_PITCH = 22.0, 18.0, 13.0
_MOST_STACKED, _MOST_PATHS, _MOST_IN_PATHS = 12, 40, 2000
_MARGIN, _LEAD = 8.0, 12.0


def lay_out(
    problem: Problem,
    design: Design | None,
    unreliabilities: Sequence[float] = (),
    aspect: float = 2.0,
    labelled: bool = True,
    wrap_at: float | None = None,
    room: float = 0,
) -> Drawing:
    """Long chains are wrapped at the width `wrap_at`, or else to suit a view of this `aspect`.

    A chain that is no wider than `room` is left whole.
    """
    drawing, boxes = Drawing(), {}
    for place, subsystem in enumerate(problem.subsystems):
        choice = design.subsystems[place] if design else None
        units = _units(subsystem, choice)
        drawing.roles.update((units[0][0], units[-1][0]))
        caption = _caption(subsystem, choice, unreliabilities[place] if unreliabilities else None)
        boxes[subsystem.name] = _subsystem_box(subsystem, units, caption, labelled)
    structure, total = simplified(problem.layout), sum(box.width + GAP for box in boxes.values())
    widths = [math.inf, *(total / lines * slack for lines in range(2, 7) for slack in (1.05, 1.25))]
    if wrap_at or len(boxes) > LARGE_SYSTEM:
        widths = [
            wrap_at
            or math.sqrt(aspect * sum((box.width + GAP) * (box.height + 3 * GAP) for box in boxes.values()))
        ]
    # A fold has to pay for itself: an unbroken chain reads better.
    whole = min(
        (_joined(structure, boxes, width, drawing) for width in widths),
        key=lambda box: (
            max(box.width + 2 * _LEAD, box.height * aspect, room) * (1 if box.entry == box.exit else 1.15)
        ),
    )
    left, right = _MARGIN + _LEAD, _MARGIN + _LEAD + whole.width
    whole.place(drawing, left, _MARGIN)
    ends = (_MARGIN, _MARGIN + whole.entry), (right + _LEAD, _MARGIN + whole.exit)
    route(drawing, ends[0], (left, ends[0][1]))
    route(drawing, (right, ends[1][1]), ends[1])
    drawing.dots += [QPointF(*end) for end in ends]
    drawing.width, drawing.height = right + _LEAD + _MARGIN, whole.height + 2 * _MARGIN
    return drawing


def _joined(node: Node, boxes: dict[str, Box], widest: float, drawing: Drawing) -> Box:
    if isinstance(node, str):
        return boxes[node]
    members = [
        _joined(member, boxes, widest / 3 if node.kind == "bridge" else widest, drawing)
        for member in node.members
    ]
    if node.kind == "series":
        return wrapped(members, widest)
    if node.kind == "bridge":
        return bridge(members)
    if node.kind != "paths":
        return side_by_side(members, f"{node.k}/{len(members)}" if node.k else "")
    drawing.repeats = True
    shown = node.paths[: max(1, min(_MOST_PATHS, _MOST_IN_PATHS // max(map(len, node.paths))))]
    routes = [wrapped([members[place] for place in path], max(widest, 1500)) for path in shown]
    hidden = len(node.paths) - len(shown)
    return side_by_side(routes + [note(f"{hidden:,} more paths")] * bool(hidden))


def _units(subsystem: Subsystem, choice: Choice | None) -> list[tuple[str, str]]:
    """The role and label of each block."""
    if choice is None:
        parts = subsystem.components
        return [("open", parts[0].name if len(parts) == 1 else f"{len(parts)} types")]
    running = choice.count if choice.strategy in ("none", "active") else choice.running or subsystem.required
    names = [name for name, count in choice.units.items() for _ in range(count)]
    level = (
        "" if choice.unit_reliability is None else f"r = {reliability_text(1 - choice.unit_reliability, 3)}"
    )
    waiting = "warm" if choice.strategy == "warm" else "cold"
    return [("running" if place < running else waiting, level or name) for place, name in enumerate(names)]


def _caption(subsystem: Subsystem, choice: Choice | None, unreliability: float | None) -> str:
    needed, fewest, most = subsystem.required, subsystem.fewest, subsystem.max
    if choice is None or unreliability is None:
        counts = f"{fewest}–{most} units" if most > fewest else f"{most} unit{'s' * (most > 1)}"
        return f"{needed} of {counts}" if needed > 1 else counts
    text = reliability_text(unreliability, 3)
    return f"{needed} of {choice.count}: {text}" if needed > 1 or choice.count > _MOST_STACKED else text


def _subsystem_box(subsystem: Subsystem, units: list[tuple[str, str]], caption: str, labelled: bool) -> Box:
    """A ladder of blocks; more than a dozen are drawn as small squares in a frame."""
    count, stacked = len(units), len(units) <= _MOST_STACKED
    (title, title_width), (caption, caption_width) = (
        fitted_text(subsystem.name, 150, True),
        fitted_text(caption, 200),
    )
    labels = {label: fitted_text(label, 110) if labelled else ("", 22.0) for _, label in set(units)}
    across = 1 if stacked else math.ceil(math.sqrt(count))
    switch = SWITCH_WIDTH + 4 if stacked and units[-1][0] in ("cold", "warm") else 0
    block_width = (
        max(28, max(width for _, width in labels.values()) + 10) if stacked else across * _SMALL_PITCH
    )
    inner, body = (
        block_width + switch + 12,
        count * _PITCH if stacked else math.ceil(count / across) * _SMALL_PITCH + 8,
    )
    header = TEXT_HEIGHT + 1 if labelled else 2
    width, height = max(inner + 8, (max(title_width, caption_width) + 8) * labelled), body + 2 * header
    middle = header + body / 2

    def inside(x: float, y: float) -> Inside:
        left, right, top = x + (width - inner) / 2, x + (width + inner) / 2, y + header
        wires = [QLineF(x, y + middle, left, y + middle), QLineF(right, y + middle, x + width, y + middle)]
        blocks, switches = [], []
        for unit, (role, label) in enumerate(units):
            if not stacked:
                line, place = divmod(unit, across)
                blocks.append(
                    Block(
                        QRectF(left + 7 + place * _SMALL_PITCH, top + 5 + line * _SMALL_PITCH, 11, 11),
                        unit,
                        role,
                        "",
                    )
                )
                continue
            level, start = top + (unit + 0.5) * _PITCH, left + 6 + switch
            blocks.append(
                Block(QRectF(start, level - _BLOCK / 2, block_width, _BLOCK), unit, role, labels[label][0])
            )
            if role in ("cold", "warm"):
                switches.append((QPointF(left + 5, level), unit))
                wires += [
                    QLineF(left, level, left + 5, level),
                    QLineF(left + 5 + SWITCH_WIDTH, level, start, level),
                ]
            else:
                wires.append(QLineF(left, level, start, level))
            wires.append(QLineF(start + block_width, level, right, level))
        inset = _PITCH / 2 if stacked else 0
        wires += [QLineF(side, top + inset, side, top + body - inset) for side in (left, right) if count > 1]
        if not stacked:
            wires += [QLineF(left, level, right, level) for level in (top, top + body)]
        return Inside(blocks, wires, switches)

    def place(drawing: Drawing, x: float, y: float) -> None:
        rect = QRectF(x, y, width, height)
        drawing.cards.append(
            Card(
                subsystem.name,
                rect,
                title * labelled,
                caption * labelled,
                subsystem.required,
                lambda: inside(x, y),
            )
        )

    return Box(width, height, middle, middle, place)
