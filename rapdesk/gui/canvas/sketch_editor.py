"""What is selected in the drawing, and the edits of it. Each edit is one undo step."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from functools import cached_property

from PySide6.QtCore import QObject, Signal

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model import redrawing
from rapdesk.core.model.edits import edit_subsystem
from rapdesk.core.model.problem import Problem
from rapdesk.core.model.redrawing import Piece
from rapdesk.core.model.sketching import edits
from rapdesk.core.model.sketching.conversion import node_of, sketch_of
from rapdesk.core.model.sketching.edits import Beside, Spot
from rapdesk.core.model.sketching.sketch import Junction, Sketch, Tap, Wire
from rapdesk.core.model.structure import Node
from rapdesk.core.model.wiring import Position
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.text.refusals import reason_of


class SketchEditor(QObject):
    """Either `blocks` or a `wire` is selected. `centres` gives where the blocks are on show."""

    changed = Signal()

    def __init__(self, document: Document, centres: Callable[[], Mapping[int, Position]]) -> None:
        super().__init__(document)
        self._document, self._centres = document, centres
        self._structure = document.problem.layout
        self.blocks: list[int] = []
        self.wire: Wire | None = None
        # The block at which a link has been begun without dragging.
        self.linking: int | None = None
        # Likewise the pipe or junction at which a cross-tie has been begun.
        self.tying: Tap | None = None
        self.refusal = ""
        self.clipboard: tuple[Problem, Node, bool] | None = None

    @cached_property
    def sketch(self) -> Sketch:
        return sketch_of(self._structure)

    @property
    def chosen(self) -> list[int]:
        """The selected blocks other than terminals."""
        return [block for block in self.blocks if self.sketch.content(block) is not None]

    @property
    def parts(self) -> list[int]:
        """The selected blocks that can fail."""
        return [block for block in self.blocks if block in self.sketch.homes[block].parts]

    @property
    def tap(self) -> Tap | None:
        """Where the keyboard puts an end of a cross-tie: the selected pipe or junction, or a block's outlet."""
        if len(self.blocks) != 1:
            return self.wire
        if isinstance(self.sketch.content(self.blocks[0]), Junction):
            return self.blocks[0]
        wire = self.in_series().completed(self.sketch)
        return wire if wire.links else None

    @property
    def name(self) -> str | None:
        """That of the one selected subsystem."""
        content = self.sketch.content(self.blocks[0]) if len(self.blocks) == 1 else None
        return content if isinstance(content, str) else None

    @property
    def k_of_n(self) -> int | None:
        """The selected k-out-of-n group, or the one around the selected block."""
        lineage = self.sketch.lineage(self.blocks[0]) if len(self.blocks) == 1 else []
        return next((block for block in reversed(lineage) if block in self.sketch.groups), None)

    def follow(self, aspects: Aspect) -> None:
        """To be told of each change of the document before anything is redrawn."""
        if Aspect.PROJECT in aspects:
            self.clipboard = None
        if Aspect.PROBLEM in aspects and (structure := self._document.entered.layout) != self._structure:
            self._structure = structure
            self.linking = self.tying = None
            vars(self).pop("sketch", None)
            self.select()

    def attempt(self, edit: Callable[..., object], *arguments: object) -> bool:
        """Every edit is made through this, so that a refusal is shown and changes nothing."""
        try:
            edit(*arguments)
        except RapDeskError as error:
            self.refusal = reason_of(error)
            self.changed.emit()
            return False
        return True

    def select(self, blocks: Iterable[int] = (), wire: Wire | None = None) -> None:
        self.blocks, self.refusal = list(dict.fromkeys(blocks)), ""
        self.wire = wire and wire.completed(self.sketch)
        if self.name is not None:
            self._document.set_focus(self.name)
        self.changed.emit()

    def begin_link(self, block: int | None) -> None:
        self.linking = block
        self.tying = None
        self.select(self.blocks)

    def begin_tie(self) -> None:
        self.linking = None
        self.tying = self.tap
        self.select(self.blocks, self.wire)

    def in_series(self) -> Wire:
        """Where the keyboard puts something: on the selected link, after the selected block, or at the end."""
        last = self.blocks[-1] if self.blocks else self.sketch.end
        ends, home = frozenset([last]), self.sketch.homes[last]
        if last in home.junctions:
            return Wire(ends, frozenset(home.after[last] - home.before[last]))
        return self.wire or (Wire(targets=ends) if last == home.end else Wire(sources=ends))

    def in_parallel(self) -> Beside:
        return Beside(self.parts[-1])

    def add(self, spot: Spot, position: Position | None = None) -> None:
        self._place("Add subsystem", redrawing.new_subsystem(self._document.entered), spot, position)

    def mirror(self, spot: Spot = None, position: Position | None = None) -> None:
        self._place("Mirror", Piece(edits.copied(self.sketch, self.chosen)), spot, position)

    def copy(self, cut: bool = False) -> None:
        """Blocks in several branches of a group take the whole group along."""
        problem, node = self._document.entered, edits.copied(self.sketch, self.chosen)
        if cut:
            self._commit("Cut", edits.removed(self.sketch, edits.siblings(self.sketch, self.chosen)[1]))
        self.clipboard = problem, node, cut

    def paste(self, spot: Spot, mirror: bool = False) -> None:
        """What was cut is the same hardware still."""
        assert self.clipboard
        source, node, cut = self.clipboard
        self._place("Paste", redrawing.pasted(self._document.entered, source, node, mirror or cut), spot)
        self.clipboard = source, node, False

    def delete(self) -> None:
        if self.wire:
            self._commit("Remove link", edits.unlinked(self.sketch, self.wire))
        else:
            self._commit("Delete", edits.removed(self.sketch, self.chosen))

    def relocate(self, spot: Spot, position: Position) -> None:
        self._commit("Move", edits.relocated(self.sketch, self.chosen[0], spot, position))

    def shift(self, across: float, down: float) -> None:
        """From now on every block stays where it is put. One inside a group takes the group along."""
        centres, moving = dict(self._centres()), {self.sketch.lineage(block)[0] for block in self.chosen}
        for block in moving:
            centres[block] = centres[block][0] + across, centres[block][1] + down
        self._commit("Move", edits.positioned(self.sketch, centres), self.blocks)

    def tidy(self) -> None:
        self._commit("Tidy", edits.tidied(self.sketch), self.blocks)

    def link(self, source: int, target: int, two_way: bool) -> None:
        self.linking = None
        self._commit("Add link", edits.linked(self.sketch, source, target, two_way), [target])

    def tie(self, first: Tap, second: Tap, has_valve: bool) -> None:
        """The valve becomes the selection, or else the tie."""
        self.tying = None
        valve = redrawing.new_valve(self._document.entered) if has_valve else None
        edited = edits.tied(self.sketch, first, second, valve.node if valve else None)
        new = [block for block in edited.homes if block not in self.sketch.homes]
        if valve:
            self._commit("Add cross-tie", edited, [max(new)], piece=valve)
        else:
            one, other = (frozenset([each]) for each in (first, second, *new) if isinstance(each, int))
            self._commit("Add cross-tie", edited, wire=Wire(one, other, two_way=True))

    def turn(self, reverse: bool = False) -> None:
        """Makes the selected link two-way or one-way, or reverses it."""
        assert self.wire
        sources, targets, two_way = self.wire
        wire = Wire(targets, sources) if reverse else Wire(sources, targets, not two_way)
        edited = edits.turned(edits.turned(self.sketch, self.wire, True), wire, wire.two_way)
        self._commit("Change link", edited, wire=wire)

    def group(self) -> None:
        self._commit("Group", edits.grouped(self.sketch, self.chosen))

    def ungroup(self) -> None:
        assert self.k_of_n
        self._commit("Ungroup", edits.ungrouped(self.sketch, self.k_of_n))

    def require(self, more: int) -> None:
        assert self.k_of_n
        k = self.sketch.groups[self.k_of_n].k + more
        self._commit("Change k", edits.with_k(self.sketch, self.k_of_n, k), [self.k_of_n])

    def rename(self, old: str, new: str) -> None:
        problem, blocks = self._document.entered, self.blocks
        if new != old and new in problem.subsystem_names:
            raise RapDeskError(
                "Another subsystem has this name. Type another; or, if it is the same hardware, mirror that one."
            )
        self._document.edit("Rename", edit_subsystem(problem, problem.subsystem_names.index(old), name=new))
        self.select(blocks)

    def _place(self, text: str, piece: Piece, spot: Spot, position: Position | None = None) -> None:
        sketch = self.sketch
        if spot is None and position is not None:
            sketch = edits.positioned(sketch, self._centres())
        self._commit(text, edits.placed(sketch, piece.node, spot, position), piece=piece)

    def _commit(
        self,
        text: str,
        edited: Sketch,
        select: Collection[int] = (),
        wire: Wire | None = None,
        piece: Piece | None = None,
    ) -> None:
        """Whatever is new becomes the selection, unless told otherwise."""
        old = self.sketch
        if edited != old:
            self._document.edit(
                text, redrawing.redrawn(self._document.entered, edited, piece.added if piece else ())
            )
        new = {block for block, home in edited.homes.items() if block in home.blocks} - old.homes.keys()
        select = select or [block for block in sorted(new) if new.isdisjoint(edited.lineage(block)[:-1])]
        # Storing a sketch renumbers it, so the selection is found again by what stands around it.
        numbers = {_surroundings(self.sketch, block): block for block in self.sketch.homes}

        def found(blocks: Iterable[int]) -> list[int]:
            return [numbers[key] for block in blocks if (key := _surroundings(edited, block)) in numbers]

        ends = [frozenset(found(side)) for side in (wire.sources, wire.targets)] if wire else []
        if wire and all(ends):
            self.select(wire=Wire(ends[0], ends[1], wire.two_way))
        else:
            self.select(found(select))


def _surroundings(sketch: Sketch, block: int) -> Hashable:
    home = sketch.homes[block]

    def identity(each: int) -> Hashable:
        return (
            node_of(home.parts[each]) if each in home.parts else home.junctions.get(each, each == home.start)
        )

    neighbours = (frozenset(map(identity, side[block])) for side in (home.before, home.after))
    return identity(block), home is sketch, *neighbours
