"""The picture of one subsystem: its units as a ladder, with a name above and figures below."""

import math
from functools import lru_cache, partial

from PySide6.QtCore import QLineF, QPointF, QRectF

from rapdesk.core.limits import MAX_SUBSYSTEMS
from rapdesk.gui.schematic.shapes import Block, BlockFace, Inside, fitted_text
from rapdesk.text.blocks import LEFT_OUT, BlockText

TEXT_HEIGHT, CAPTION_HEIGHT, SWITCH_WIDTH, BADGE_WIDTH = 18.0, 15.0, 14.0, 20.0
SHELF_WIDTH = 24.0
# More units than this are drawn as small squares.
MOST_STACKED = 12
_PITCH, _BLOCK, _SMALL_PITCH, _SMALL_BLOCK = 22.0, 18.0, 13.0, 11.0
_RAIL_GAP = 6.0
_WAITING = ("cold", "warm")

# The role and the label of each unit.
_Units = tuple[tuple[str, str], ...]


@lru_cache(maxsize=MAX_SUBSYSTEMS)
def face_of(name: str, text: BlockText, mirrored: bool, labelled: bool) -> BlockFace:
    """Unless `labelled`, there is no text at all."""
    units, stock = text.units, text.stock if labelled else None
    title, title_width = fitted_text(name, 150, True)
    lines = [fitted_text(caption, 200) for caption in text.captions]
    switch = SWITCH_WIDTH + 4 if units[-1][0] in _WAITING else 0
    if len(units) <= MOST_STACKED:
        labels = {label: fitted_text(label, 130) if labelled else ("", 22.0) for _, label in units}
        block_width, body = max(28, max(width for _, width in labels.values()) + 10), len(units) * _PITCH
        rungs = partial(_ladder, tuple((role, labels[label][0]) for role, label in units))
    else:
        across = math.ceil(math.sqrt(len(units)))
        block_width = across * _SMALL_PITCH + 4
        body = sum(_bank_height(len(bank), across) for bank in _banks(units))
        rungs = partial(_squares, units, across)
    inner = block_width + switch + 2 * _RAIL_GAP
    header, footer = (TEXT_HEIGHT + 1, 4 + CAPTION_HEIGHT * len(lines)) if labelled else (2, 2)
    text_width = max(title_width + BADGE_WIDTH * mirrored, *(width for _, width in lines))
    if stock is not None:
        text_width = max(text_width, lines[0][1] + SHELF_WIDTH)
    width, middle = max(inner, text_width * labelled) + 8, header + body / 2

    def fill(x: float, y: float) -> Inside:
        left, right, level = x + (width - inner) / 2, x + (width + inner) / 2, y + middle
        inside = Inside([], [QLineF(x, level, left, level), QLineF(right, level, x + width, level)], [])
        levels, start = [level], left + _RAIL_GAP + switch
        for level, first, stop in rungs(inside, start, y + header, block_width):
            levels.append(level)
            inside.wires.append(QLineF(start + block_width, level, right, level))
            if units[first][0] in _WAITING:
                inside.switches.append((QPointF(left + 5, level), first, stop))
                inside.wires.append(QLineF(left, level, left + 5, level))
                inside.wires.append(QLineF(left + 5 + SWITCH_WIDTH, level, start, level))
            else:
                inside.wires.append(QLineF(left, level, start, level))
        if len(levels) > 2:
            inside.wires += [QLineF(side, min(levels), side, max(levels)) for side in (left, right)]
        return inside

    shown = tuple(caption for caption, _ in lines if labelled)
    return BlockFace(
        name,
        width,
        header + body + footer,
        middle,
        title * labelled,
        shown,
        mirrored and labelled,
        stock,
        text.units[0][0] == LEFT_OUT,
        fill,
    )


def _ladder(
    units: _Units, inside: Inside, left: float, top: float, width: float
) -> list[tuple[float, int, int]]:
    """Adds the blocks. Returns the height of each rung, with its first unit and the one after its last."""
    rungs = [(top + (unit + 0.5) * _PITCH, unit, unit + 1) for unit in range(len(units))]
    inside.blocks += [
        Block(QRectF(left, level - _BLOCK / 2, width, _BLOCK), unit, *units[unit]) for level, unit, _ in rungs
    ]
    return rungs


def _squares(
    units: _Units, across: int, inside: Inside, left: float, top: float, width: float
) -> list[tuple[float, int, int]]:
    """The running units fill one rung, and the spares another, behind one switch."""
    rungs = []
    for bank in _banks(units):
        height = _bank_height(len(bank), across)
        for place, unit in enumerate(bank):
            line, column = divmod(place, across)
            corner = left + 3 + column * _SMALL_PITCH, top + 5 + line * _SMALL_PITCH
            inside.blocks.append(Block(QRectF(*corner, _SMALL_BLOCK, _SMALL_BLOCK), unit, units[unit][0], ""))
        inside.wires += [QLineF(side, top + 2, side, top + height - 2) for side in (left, left + width)]
        inside.wires += [QLineF(left, level, left + width, level) for level in (top + 2, top + height - 2)]
        rungs.append((top + height / 2, bank.start, bank.stop))
        top += height
    return rungs


def _banks(units: _Units) -> list[range]:
    running = sum(role not in _WAITING for role, _ in units)
    return [bank for bank in (range(running), range(running, len(units))) if bank]


def _bank_height(count: int, across: int) -> float:
    return math.ceil(count / across) * _SMALL_PITCH + 8
