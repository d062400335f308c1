"""The Markov chains of repaired units: which states there are, and the rates between them."""

import itertools
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from rapdesk.core.arrays import Bools, Floats, Ints
from rapdesk.core.markov import steady_state
from rapdesk.core.strategies.backup import Sound, losses


@dataclass(frozen=True)
class Rates:
    """One entry a unit type, or a chain of such units."""

    own: Floats  # at which a running unit fails alone
    shock: Floats
    repair: Floats
    crews: Floats
    load: Floats  # load dependence
    dormancy: Floats
    switch: Floats

    def __getitem__(self, rows: Ints | Bools) -> "Rates":
        return Rates(*(column[rows] for column in vars(self).values()))


def like_units(rates: Rates, count: int, places: int, jams: bool) -> tuple[Ints, Floats, Floats]:
    """Chains of `count` units, of which at most `places` run; `jams` is whether a switchover can fail.

    Returns each state's running units and, as [state, chain], its chance and its rate of repairs.
    """
    running, waiting, (switched, dropped, decayed, mended) = _like_states(count, places, jams)
    run, wait, states = running[:, None], waiting[:, None], np.arange(len(running))
    failing = rates.own * (run - rates.load * np.maximum(run - 1, 0))
    taken_over = rates.switch * (wait > 0)
    repairs = np.minimum(count - run - wait, rates.crews) * rates.repair
    moves = [
        (states, switched, failing * taken_over),
        (states, dropped, failing * (1 - taken_over)),
        (states, decayed, rates.own * rates.dormancy * wait),
        (states, states * 0, np.broadcast_to(rates.shock, repairs.shape)),
        (states, mended, repairs),
    ]
    return running, steady_state(len(states), moves), repairs


@lru_cache(maxsize=1024)
def _like_states(count: int, places: int, jams: bool) -> tuple[Ints, Ints, Ints]:
    """Running and waiting units, fewest sound first, and where each event leads: to itself if it cannot happen."""
    states = [
        (running, waiting)
        for running in range(places + 1)
        for waiting in range(count - places + 1 if jams or running == places else 1)
    ]
    numbers = {state: number for number, state in enumerate(sorted(states, key=sum))}
    targets = [
        [
            numbers.get(after, number)
            for after in ((r, w - 1), (r - 1, w), (r, w - 1), (r + 1, w) if r < places else (r, w + 1))
        ]
        for (r, w), number in numbers.items()
    ]
    running, waiting = np.array(list(numbers)).T
    return running, waiting, np.array(targets).T


def backup_units(rates: Rates, full: Sound) -> tuple[Bools, Floats, Floats]:
    """Chains of unlike types that take over in order, with `rates` as [chain, type].

    Returns whether each state is up, its chance [state, chain] and its rate of repairs [state, chain, type].
    """
    up, failed, falls, rises = _backup_states(full)
    switch = rates.switch[:, 0]
    shares = {"spare": 1.0, "switched": switch, "stranded": 1 - switch}
    moves = [
        (
            source,
            target,
            np.tile((rates.shock if shock else rates.own)[:, kind] * shares[outcome], (len(source), 1)),
        )
        for (kind, shock, outcome), (source, target) in falls.items()
    ]
    repairs = failed[:, None] * rates.repair
    moves += [(source, target, repairs[source, :, kind]) for kind, (source, target) in enumerate(rises)]
    return up, steady_state(len(up), moves), repairs


@lru_cache(maxsize=512)
def _backup_states(full: Sound) -> tuple[Bools, Ints, dict[tuple[int, bool, str], Ints], list[Ints]]:
    """A state is the sound units of each type, and whether a failed switchover has stranded them."""
    sounds = sorted(itertools.product(*(range(count + 1) for count in full)), key=sum)
    states = [(sound, stranded) for sound in sounds for stranded in (True, False)][1:]
    states.remove((full, True))
    numbers = {state: number for number, state in enumerate(states)}
    falls: dict[tuple[int, bool, str], list[tuple[int, int]]] = {}
    rises: list[list[tuple[int, int]]] = [[] for _ in full]
    for (sound, stranded), number in numbers.items():
        for left, kind, shock, on_duty in losses(sound, shocks=True):
            if on_duty and not stranded and any(left):
                outcomes = {"switched": False, "stranded": True}
            else:
                outcomes = {"spare": stranded and any(left)} if shock or not stranded else {}
            for outcome, stuck in outcomes.items():
                falls.setdefault((kind, shock, outcome), []).append((number, numbers[left, stuck]))
        for kind, count in enumerate(sound):
            if count < full[kind]:
                rises[kind].append((number, numbers[(*sound[:kind], count + 1, *sound[kind + 1 :]), False]))
    up = np.array([any(sound) and not stranded for sound, stranded in states])
    failed = np.array(full) - np.array([sound for sound, _ in states])
    return (
        up,
        failed,
        {key: np.array(pairs).T for key, pairs in falls.items()},
        [np.array(each).T for each in rises],
    )
