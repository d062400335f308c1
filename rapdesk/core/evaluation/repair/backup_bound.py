"""Lower bounds for repaired backups, without solving their chains.

A state's chance is that of the state with all units sound, times a sum over the paths that lead from there to it. A
path's term is the product of its moves' rates, each over the rate of leaving the state that it enters. Only paths
without a repair are counted here. They are nearly all of the sum while repairs are much shorter than lives.
docs/developer/proofs.md has the argument.
"""

from typing import NamedTuple

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.evaluation.repair.rates import Rates

_EASING = 1 - 1e-9


class _Paths(NamedTuple):
    """One entry a mix: where its paths stand once the types so far have all failed."""

    calls: Floats  # how often the next type is called, while all units are sound
    ending: Floats  # at least the rate at which the failures so far come to an end
    stranded: Floats  # the chance of being stranded, over that of all units sound


def least_figures(rates: Rates, repair_cost: Floats, counts: Ints) -> tuple[Floats, Floats]:
    """At most the unavailability and the repair costs per unit of time of each mix. `rates` has one entry a type."""
    first = (counts > 0).argmax(axis=1)
    own_failure = rates.running_fails(1)
    # With all units sound: the rate of failures among those that wait, and of any failure.
    idle = (counts > 0) @ rates.shock() + counts @ rates.standby
    any_failure = idle + own_failure[first]
    paths = _Paths(*np.zeros((len(_Paths._fields), len(counts))))
    for kind in np.flatnonzero(counts.any(axis=0)).tolist():
        rows = np.flatnonzero(counts[:, kind])
        rows = rows[np.argsort(counts[rows, kind], kind="stable")]
        before = _Paths(*(column[rows] for column in paths))
        after = _through_type(
            rates.taken(kind), counts[rows, kind], first[rows] == kind, before, idle[rows], any_failure[rows]
        )
        for column, values in zip(paths, after, strict=True):
            column[rows] = values
    all_sound = _least_all_sound(rates, counts) * _EASING
    costs = counts @ ((rates.shock() + rates.standby) * repair_cost)
    costs += ((own_failure - rates.standby) * repair_cost)[first]
    return all_sound * (paths.stranded + paths.calls / paths.ending), all_sound * costs


def _through_type(
    unit: Rates, count: Ints, is_first: Bools, before: _Paths, idle: Floats, any_failure: Floats
) -> _Paths:
    """The paths extended by `count` units of one type. `count` is rising."""
    own_failure, shock, fails_alone = unit.running_fails(1), unit.shock(), unit.fails_alone()
    none_starts = unit.together * unit.no_start
    all_in_repair = unit.repair_ends(count)
    # A shock may have taken the whole type while it waited.
    shocked = shock / (all_in_repair + any_failure)
    passed_on, stranded = before.calls * (shocked + none_starts), before.stranded.copy()
    trying = before.calls * (1 - none_starts)
    for failed in range(int(count[-1])):
        has = slice(np.searchsorted(count, failed, side="right"), None)
        ending = before.ending[has] + idle[has]
        leaving = ending + unit.repair_ends(failed) + own_failure
        # The first unit of all runs without a call. If no unit ever fails, that state is never left.
        is_called = ~is_first[has] | (failed > 0)
        running = np.divide(
            trying[has] * (1 - fails_alone), leaving, out=np.ones(len(leaving)), where=is_called
        )
        jams = running * unit.switch_fails()
        jammed_alone = jams * own_failure / (ending + unit.by_hand + unit.repair_ends(failed + 1))
        jammed_by_shock = jams * shock / (ending + unit.by_hand + all_in_repair[has])
        stranded[has] += jammed_alone + jammed_by_shock
        calls = running * own_failure * unit.switch + jammed_alone * unit.by_hand
        passed_on[has] += running * shock * unit.switch + jammed_by_shock * unit.by_hand + calls * none_starts
        trying[has] = trying[has] * fails_alone + calls * (1 - none_starts)
    return _Paths(passed_on + trying, before.ending + all_in_repair + any_failure * (shock > 0), stranded)


def _least_all_sound(rates: Rates, counts: Ints) -> Floats:
    """A type has a unit in repair for at most its failures per unit of time, times its repair time."""
    present = counts.T > 0
    most_calls = (present * rates.failure[:, None]).max(axis=0)
    on_duty, in_repair = np.ones(len(counts)), np.zeros(len(counts))
    for kind, count in enumerate(counts.T):
        unit = rates.taken(kind)
        waiting = count * (unit.shock() + unit.standby + most_calls * unit.no_start)
        share = present[kind] * np.minimum((on_duty * unit.running_fails(1) + waiting) / unit.repair, 1)
        in_repair += share
        # The next type runs only while this one is in repair.
        on_duty = np.where(present[kind], share, on_duty)
    return np.maximum(1 - in_repair, 0)
