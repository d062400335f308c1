"""The scatter of designs."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from rapdesk.core.analysis.choosing import plot_values, spans_decades
from rapdesk.core.arrays import Bools, Floats
from rapdesk.core.evaluation.evaluator import Figures
from rapdesk.core.log_loss import nines
from rapdesk.core.model.problem import COUNT, ENTROPY, Problem
from rapdesk.gui.plots.axis import LINEAR, LOG, Ruler, Spacing
from rapdesk.gui.plots.band import band_outline, shaded
from rapdesk.gui.plots.base import Plot
from rapdesk.gui.plots.cloud import Cloud, ColourKey, Look, Markers, shades
from rapdesk.gui.widgets.basics import shortened
from rapdesk.gui.widgets.theme import Colours, faded
from rapdesk.text.figures import figure_columns
from rapdesk.text.labels import gap_text, is_trips, measure_label
from rapdesk.text.measures import words_of
from rapdesk.text.readings import ODDS, PERCENT, failure_scale, trips_scale

# Where a name may stand, in shares of its own size: below and to the right of its point, where a front leaves room;
# above and to the left; then at the other corners, and a line further off each time.
_NAME_ANCHORS = [
    anchor
    for line in range(6)
    for anchor in ((-0.05, -0.1 - line), (1.05, 1.1 + line), (1.05, -0.1 - line), (-0.05, 1.1 + line))
]


@dataclass(frozen=True)
class Axes:
    across: str
    up: str
    colour: str | None = None
    nines: bool = True

    @classmethod
    def for_problem(cls, problem: Problem) -> "Axes":
        objectives = list(problem.objectives)
        up = (
            problem.main_measure
            if problem.main_measure in objectives or len(objectives) == 1
            else objectives[0]
        )
        others = sorted(
            (each for each in objectives if each != up), key=lambda each: each.startswith(ENTROPY)
        )
        return cls(
            [*others, *problem.resource_names, ENTROPY + COUNT][0], up, others[1] if len(others) > 1 else None
        )

    def suits(self, problem: Problem) -> bool:
        return {self.across, self.up, self.colour or self.up} <= set(problem.measures)


def chance_ruler(problem: Problem, failures: Floats, in_nines: bool = True) -> Ruler:
    scale = failure_scale(problem, failures)
    if in_nines:
        return Ruler(Spacing.NINES, scale)
    return Ruler(Spacing.SUCCESS, PERCENT if scale is ODDS else scale)


def axis_kind(figures: Figures, measure: str, in_nines: bool) -> Ruler:
    if measure == figures.problem.main_measure:
        return chance_ruler(figures.problem, figures.unreliability, in_nines)
    if is_trips(figures.problem, measure) and figures.value(measure).min() > 0:
        return Ruler(Spacing.LOG, trips_scale(figures.problem))
    return LOG if spans_decades(figures, measure) else LINEAR


def positions(figures: Figures, measure: str, kind: Ruler) -> Floats:
    values = plot_values(figures, measure, kind.spacing is Spacing.NINES)
    return kind.position(values) if kind.spacing is Spacing.LOG else values


def loss_positions(problem: Problem, measure: str, losses: Floats, kind: Ruler) -> Floats:
    if measure == problem.main_measure:
        return nines(losses) if kind.spacing is Spacing.NINES else 1 - losses
    return kind.position(np.abs(losses))


class FrontPlot(Plot):
    """Arrow keys step through the shown designs, from left to right. `displayed` gives the problem drawn."""

    displayed = Signal(object)

    def __init__(self, colours: Colours | None = None) -> None:
        super().__init__("Trade-offs", colours)
        self.axes: Axes | None = None
        self._kinds, self._row = (LINEAR, LINEAR), -1
        self._cloud = self.add(Cloud())
        self._markers = {group: self.add(Markers()) for group in ("kept", "ideal", "selected")}
        self._names: dict[str, list[Any]] = {}
        self._rules: dict[tuple[str, bool, Colours], Any] = {}
        self._fixtures = [self._cloud, *self._markers.values()]
        for place, item in enumerate(self._fixtures, start=1):
            item.setZValue(place)
        self._frame: tuple[object, ...] = ()
        self.band: Any = None
        self.is_outdated = False
        self._key = ColourKey()
        self.plotItem.layout.addItem(self._key, 2, 3)
        self.plotItem.vb.sigTransformChanged.connect(self._arrange_names)

    def say(self, text: str) -> None:
        self._clear_markers()
        self._cloud.clear()
        self._key.clear()
        super().say(text)

    def display(
        self, figures: Figures, shown: Bools | None = None, outdated: bool = False, gap: float | None = None
    ) -> None:
        """`gap` is that of a front which is not complete. The user's zoom outlasts a redrawing on the same axes."""
        problem, box = figures.problem, self.plotItem.vb
        axes = self.axes = self.axes if self.axes and self.axes.suits(problem) else Axes.for_problem(problem)
        self._kinds = axis_kind(figures, axes.across, axes.nines), axis_kind(figures, axes.up, axes.nines)
        frame = problem, axes.across, axes.up, self._kinds
        zoom = box.viewRect() if not any(box.autoRangeEnabled()) and frame == self._frame else None
        self._frame, self.band, self.is_outdated = frame, None, outdated
        self.begin(measure_label(problem, axes.across), measure_label(problem, axes.up), *self._kinds)
        columns = figure_columns(figures, axes.colour)
        if zoom is not None:
            box.setRange(zoom, padding=0)
        if (
            gap
            and not outdated
            and axes.across != axes.up
            and {axes.across, axes.up} <= {*problem.objectives}
        ):
            self._shade_band(figures, axes, gap)
        self._clear_markers()
        x, y = self._place(figures)
        shown = np.ones(len(x), dtype=bool) if shown is None else shown
        if len(x) == 1 and self._kinds[0] == LINEAR:
            # A lone design would otherwise get an axis one unit wide, whatever its size.
            self.dots(x * [0.8, 1.2], y.repeat(2), faded(self.colours.base, 0))
        palette, shade = [self.colours.series[0]], np.zeros(len(x), dtype=np.intp)
        if axes.colour and not outdated:
            values = plot_values(figures, axes.colour, axes.nines)
            palette, shade = shades(values)
            key = next(each for each in columns if each.measure == axes.colour)
            least, most = (key.text(figures, int(at)) for at in (values.argmin(), values.argmax()))
            self._key.display(shortened(key.label, 28), palette, least, most, self.colours)
        else:
            self._key.clear()
        colours = [faded(self.colours.muted, 0.4 if outdated else 0.18), *map(QColor, palette)]
        self._cloud.display(x, y, np.where(shown & (not outdated), shade + 1, 0), colours)

        def describe(row: int) -> str:
            lines = (f"{each.label}: {each.text(figures, row)}" for each in columns)
            exact = next(each for each in columns if each.measure == problem.main_measure).exact(figures, row)
            return "\n".join([f"Design {row + 1}", *lines, "", exact])

        self.offer_points(np.where(shown, x, np.nan), y, describe)
        self.displayed.emit(problem)

    def mark_selected(self, figures: Figures | None, row: int | None, fits: bool = True) -> None:
        """A ring on a design of the front (`row`) or anywhere else; a cross if it breaks a limit."""
        self._row = -1 if row is None else row
        colour = self.colours.text if fits else self.colours.bad
        self._mark("selected", figures, Look("o" if fits else "x", 16, colour, 2))

    def mark_kept(self, figures: Figures | None, names: Sequence[str]) -> None:
        self._mark("kept", figures, Look("d", 13, self.colours.base, fill=self.colours.series[1]), names)

    def mark_ideal(self, figures: Figures | None) -> None:
        """The best value of each axis over these designs."""
        self._mark("ideal", figures, Look("star", 16, fill=self.colours.standby), ["Ideal"])

    def mark_limit(self, problem: Problem) -> None:
        """The limit that a problem puts on the horizontal axis, and its floor on the vertical."""
        assert self.axes is not None
        across, up = self.axes.across, self.axes.up
        if limit := problem.summed_limits.get(across):
            place = loss_positions(problem, across, np.array(limit), self._kinds[0])
            self._place_rule(float(place), "Limit", upright=True)
        if up == problem.main_measure and 0 < problem.floor < 1:
            self._place_rule(
                float(loss_positions(problem, up, np.array(1 - problem.floor), self._kinds[1])),
                words_of(problem).floor,
            )

    def step(self, by: int) -> None:
        x, y = self._points
        order = np.lexsort((y, x))[: np.count_nonzero(~np.isnan(x))].tolist()
        if order:
            place = order.index(self._row) + by if self._row in order else 0
            self.picked.emit(order[min(max(place, 0), len(order) - 1)])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key
        steps = {
            key.Key_Right: 1,
            key.Key_Up: 1,
            key.Key_Left: -1,
            key.Key_Down: -1,
            key.Key_PageUp: 10,
            key.Key_PageDown: -10,
        }
        steps |= {key.Key_End: 10**9, key.Key_Home: -(10**9)}
        if event.key() in steps:
            self.step(steps[key(event.key())])
        else:
            event.ignore()

    def _shade_band(self, figures: Figures, axes: Axes, gap: float) -> None:
        measures = axes.across, axes.up
        outline = band_outline(np.array([figures.loss(each) for each in measures]), gap)
        x, y = (
            loss_positions(figures.problem, measure, losses, kind).tolist()
            for measure, losses, kind in zip(measures, outline, self._kinds, strict=True)
        )
        colour = faded(self.colours.series[4], 0.45)
        self.band = self.add(shaded(x, y, colour), bounded=False)
        # A front leaves free the corner in which both goals are worst. A chance of failure is worst at the start.
        across, up = (
            each != figures.problem.main_measure and not each.startswith(ENTROPY) for each in measures
        )
        self.legend_corner = int(across), int(not up)
        self.dots([], [], colour, 11, f"Room for better: {gap_text(gap)}", "s")

    def _place(self, figures: Figures) -> tuple[Floats, Floats]:
        assert self.axes is not None
        return positions(figures, self.axes.across, self._kinds[0]), positions(
            figures, self.axes.up, self._kinds[1]
        )

    def _place_rule(self, value: float, text: str, upright: bool = False) -> None:
        key = text, upright, self.colours
        if key not in self._rules:
            self._rules[key] = self.rule(value, text, upright)
            self._fixtures.append(self._rules[key])
        self._rules[key].setValue(value)
        self._rules[key].show()

    def _clear_markers(self) -> None:
        self._names = {}
        for rule in self._rules.values():
            rule.hide()
        for markers in self._markers.values():
            markers.clear()

    def _mark(self, group: str, figures: Figures | None, look: Look, names: Sequence[str] = ()) -> None:
        self._markers[group].clear()
        for label in self._names.pop(group, []):
            self.remove(label)
        if (
            figures is None
            or not self._points.size
            or self.axes is None
            or not self.axes.suits(figures.problem)
        ):
            return
        x, y = self._place(figures)
        if group == "ideal":
            x, y = x[[figures.loss(self.axes.across).argmin()]], y[[figures.loss(self.axes.up).argmin()]]
        self._markers[group].display(x, y, look)
        if names:
            self._names[group] = self._name_points(x, y, names)
            self._arrange_names()

    def _name_points(self, x: Floats, y: Floats, names: Sequence[str]) -> list[Any]:
        labels = []
        for name, across, up in zip(names[:20], x, y, strict=False):
            label = pg.TextItem(shortened(name, 24), self.colours.text, fill=faded(self.colours.base, 0.7))
            label.setPos(across, up)
            label.setZValue(self._cloud.zValue())
            labels.append(self.add(label, bounded=False))
        return labels

    def _arrange_names(self) -> None:
        """Each takes the first place that is in sight and clear of the others, at this zoom and size."""
        if not self._names:
            return
        box = self.plotItem.vb
        taken: list[QRectF] = []
        for label in chain.from_iterable(self._names.values()):
            point, size = box.mapFromView(label.pos()), label.textItem.boundingRect().size()
            places = {
                (left, top): QRectF(point - QPointF(left * size.width(), top * size.height()), size)
                for left, top in _NAME_ANCHORS
            }
            free = [anchor for anchor, place in places.items() if not any(map(place.intersects, taken))]
            in_sight = [anchor for anchor in free if box.rect().contains(places[anchor])]
            anchor = (in_sight or free or _NAME_ANCHORS)[0]
            label.setAnchor(anchor)
            taken.append(places[anchor].adjusted(0, 1, 0, -1))
