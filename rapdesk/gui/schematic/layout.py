"""Laying out a problem's structure, with a design's units if there is one."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF

from rapdesk.core.model.design import Design
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.sketching.conversion import MOST_DRAWN_IN_PATHS, MOST_DRAWN_PATHS, sketch_of
from rapdesk.core.model.sketching.shape import Shape, shape_of
from rapdesk.core.model.sketching.sketch import KOutOfN, Sketch
from rapdesk.core.model.structure import Group, Node, names_in
from rapdesk.gui.schematic import boxes
from rapdesk.gui.schematic.boxes import GAP, LayoutBox
from rapdesk.gui.schematic.faces import MOST_STACKED, face_of
from rapdesk.gui.schematic.network.layers import Columns, columns_of
from rapdesk.gui.schematic.network_box import in_frame, network_box, point_box
from rapdesk.gui.schematic.shapes import BlockFace, Card, Drawing
from rapdesk.text.blocks import BlockText, block_texts

LARGE_SYSTEM = 60
_MARGIN = 8.0
# Between framed blocks there must be enough wire to drop another on.
_LEAD = 12.0
# A fold has to pay for itself: an unbroken chain reads better. A network reads far better, and a drawing
# that is being edited should not be folded anew at every step.
_CHAIN_PENALTY, _NETWORK_PENALTY = 1.15, 1.7
# For the same reason a network may be this much wider than the width at which a chain is told to fold.
_NETWORK_OVERSHOOT = 1.29


class _Plan(NamedTuple):
    """Plain groups and the blocks linked to nothing; or else a network, in `columns` unless placed by hand."""

    shape: Shape | None = None
    loose: tuple[int, ...] = ()
    columns: Columns | None = None


def texts_of(
    problem: Problem, design: Design | None, unreliabilities: Sequence[float] = ()
) -> list[BlockText]:
    return block_texts(problem, design, unreliabilities, MOST_STACKED)


def lay_out(
    problem: Problem,
    texts: Sequence[BlockText],
    aspect: float = 2.0,
    labelled: bool = True,
    wrap_at: float | None = None,
    room: float = 0,
    editable: bool = False,
) -> Drawing:
    """Long chains are wrapped at the width `wrap_at`, or else to suit a view of this `aspect`.

    A chain that is no wider than `room` is left whole. If `editable`, every block has a frame.
    """
    sketch, plans, mirrored = _planned(problem.layout)
    drawing, faces = Drawing(sketch=sketch), {}
    for name, text in zip(problem.subsystem_names, texts, strict=True):
        drawing.symbols |= {role for role, _ in text.units}
        drawing.explanations |= dict.fromkeys(text.explanations)
        faces[name] = face_of(name, text, name in mirrored, labelled)
    arranger = _Arranger(faces, plans, editable)
    is_network = plans[sketch.start].shape is None
    if wrap_at:
        whole, corner = arranger.whole(sketch, math.inf if is_network else wrap_at)
        if is_network and whole.width > _NETWORK_OVERSHOOT * wrap_at:
            whole, corner = arranger.whole(sketch, wrap_at)
    else:
        options = []
        for width in _widths(sketch, plans, faces, aspect):
            box, corner = arranger.whole(sketch, width)
            options.append((box, corner))
            # Once the width no longer limits the scale, a narrower fold is only taller.
            if max(box.height * aspect, room) >= box.width:
                break
        penalty = _NETWORK_PENALTY if editable or is_network else _CHAIN_PENALTY
        whole, corner = min(
            options,
            key=lambda option: (
                max(option[0].width, option[0].height * aspect, room)
                * (1 if option is options[0] else penalty)
            ),
        )
    drawing.rect = QRectF(corner.x(), corner.y(), whole.width, whole.height)
    whole.place(drawing, corner.x(), corner.y())
    drawing.rect.adjust(-_MARGIN, -_MARGIN, _MARGIN, _MARGIN)
    drawing.symbols |= {"mirror"} if mirrored else set()
    return drawing


def is_mostly_trains(problem: Problem) -> bool:
    """Whether most blocks stand in chains that run side by side, with or without a tie."""

    def in_trains(shape: Shape | None, is_branch: bool = False, is_train: bool = False) -> int:
        if shape is None or isinstance(shape, int):
            return int(is_train)
        is_chain = shape.kind == "series"
        return sum(
            in_trains(each, not is_chain, is_train or (is_branch and is_chain)) for each in shape.members
        )

    sketch, plans, _ = _planned(problem.layout)
    return 2 * in_trains(plans[sketch.start].shape) > len(problem.subsystems)


def _widths(
    sketch: Sketch, plans: dict[int, _Plan], faces: dict[str, BlockFace], aspect: float
) -> list[float]:
    """The widths at which to try folding. Trying several would take too long for a large system."""
    if sketch.positions:
        return [math.inf]
    gap = GAP if plans[sketch.start].columns is None else 5 * GAP
    if len(faces) > LARGE_SYSTEM:
        return [
            math.sqrt(
                aspect * sum((each.width + gap) * (each.height + gap + 2 * GAP) for each in faces.values())
            )
        ]
    total = sum(face.width + gap for face in faces.values())
    return [math.inf, *(total * 0.85**step for step in range(2, 13))]


@lru_cache(maxsize=4)
def _planned(structure: Node) -> tuple[Sketch, dict[int, _Plan], set[str]]:
    """The sketch, a plan for it and for each branch by its start, and the subsystems that it shows twice."""
    sketch, plans = sketch_of(structure), {}
    for home in {home.start: home for home in sketch.homes.values()}.values():
        loose = tuple(block for block in home.parts if not home.before[block] and not home.after[block])
        if home.positions:
            plans[home.start] = _Plan()
        elif (shape := shape_of(home, loose)) is not None:
            plans[home.start] = _Plan(shape, loose)
        elif len(loose) == len(home.parts):
            plans[home.start] = _Plan(columns=columns_of(home))
        else:
            plans[home.start] = _Plan(None, loose, columns_of(_linked_part(home, loose)))
    return sketch, plans, {name for name, times in Counter(_names_shown(sketch)).items() if times > 1}


def _linked_part(sketch: Sketch, loose: tuple[int, ...]) -> Sketch:
    if not loose:
        return sketch
    return replace(
        sketch, blocks={block: each for block, each in sketch.blocks.items() if block not in loose}
    )


def _names_shown(sketch: Sketch) -> Iterator[str]:
    for content in map(sketch.content, sketch.homes):
        if isinstance(content, str):
            yield content
        elif isinstance(content, Group):
            yield from (
                name for path in content.paths for place in path for name in names_in(content.members[place])
            )


class _Arranger:
    def __init__(self, faces: dict[str, BlockFace], plans: dict[int, _Plan], editable: bool) -> None:
        self._faces, self._plans, self._editable = faces, plans, editable

    def whole(self, sketch: Sketch, widest: float, ends: bool = True) -> tuple[LayoutBox, QPointF]:
        """The box, with terminals if `ends`, and the corner at which positions set by hand come true."""
        plan, corner = self._plans[sketch.start], QPointF()
        if plan.shape is None:
            linked = _linked_part(sketch, plan.loose)
            inner = {block: self._block(sketch, block, widest) for block in linked.parts}
            box, corner = network_box(linked, plan.columns, inner, widest if ends else math.inf)
        else:
            box = self._joined(sketch, plan.shape, widest)
            if ends and self._editable:
                first, last = point_box(sketch, sketch.start), point_box(sketch, sketch.end)
                box = boxes.in_line([first, boxes.with_leads(box, _LEAD, 0), last])
            elif ends:
                box = boxes.in_line([boxes.dot(), box, boxes.dot()])
        if plan.loose:
            box = boxes.with_tray(box, [self._framed(sketch, block, widest) for block in plan.loose])
        return box, corner

    def _joined(self, sketch: Sketch, shape: Shape, widest: float) -> LayoutBox:
        if isinstance(shape, int):
            if self._editable:
                return boxes.with_leads(self._framed(sketch, shape, widest), _LEAD, _LEAD + 2)
            return self._block(sketch, shape, widest)
        if shape.kind == "bridge":
            return boxes.bridge([self._joined(sketch, member, widest / 3) for member in shape.members])
        members = [self._joined(sketch, member, widest) for member in shape.members]
        return boxes.wrapped(members, widest) if shape.kind == "series" else boxes.side_by_side(members)

    def _framed(self, sketch: Sketch, block: int, widest: float) -> LayoutBox:
        return in_frame(sketch, block, self._block(sketch, block, widest))

    def _block(self, sketch: Sketch, block: int, widest: float) -> LayoutBox:
        content = sketch.parts[block]
        if isinstance(content, KOutOfN):
            branches = [self.whole(branch, widest, ends=False)[0] for branch in content.branches]
            return boxes.with_leads(boxes.side_by_side(branches, f"{content.k}/{len(branches)}", block), 3, 0)
        return self._picture(content, block, widest)

    def _picture(self, node: Node, block: int, widest: float) -> LayoutBox:
        """A subsystem, or a list of paths too long to edit here, all of which is the one `block`."""
        if isinstance(node, str):
            face, own = self._faces[node], frozenset([block])

            def place(drawing: Drawing, x: float, y: float) -> None:
                drawing.cards.append(Card(face, QRectF(x, y, face.width, face.height), block))

            return LayoutBox(face.width, face.height, face.middle, face.middle, place, own, own)
        members = [self._picture(member, block, widest) for member in node.members]
        if node.kind == "series":
            return boxes.wrapped(members, widest)
        if node.kind == "parallel":
            return boxes.side_by_side(members)
        shown = node.paths[: max(1, min(MOST_DRAWN_PATHS, MOST_DRAWN_IN_PATHS // max(map(len, node.paths))))]
        rows = [boxes.wrapped([members[place] for place in path], max(widest, 1500)) for path in shown]
        hidden = len(node.paths) - len(shown)
        return boxes.side_by_side(rows + [boxes.note(f"{hidden:,} more paths")] * bool(hidden), block=block)
