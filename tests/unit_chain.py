"""A subsystem of exponential units as one Markov chain, written out plainly and apart from the product.

A state is the (running, waiting) units of each type, and whether a switch has been tried.
"""

import math

import numpy as np

from tests.brute_force import delivered


class UnitChain:
    def __init__(self, problem, subsystem, choice, load=1.0):
        load = load if subsystem.demand else 1
        self.subsystem, self.strategy, self.load = subsystem, choice.strategy, load
        self.repairable, self.mission = problem.repairable, problem.mission_time
        self.parts = [part for part in subsystem.components if part.name in choice.units]
        self.counts = [choice.units[part.name] for part in self.parts]
        self.places = sum(self.counts)
        if choice.strategy not in ("none", "active"):
            self.places = math.ceil(load * (1 - 1e-9) / delivered(subsystem, {self.parts[0].name: 1}))
        first = self._on_duty(self.counts, choice.running or self.places)
        self.states, self.moves = [(first, False)], []
        for source, state in enumerate(self.states):
            for rate, after, cost in self._events(*state) if self.repairable or self._is_up(state[0]) else ():
                if rate:
                    self.states += [after] * (after not in self.states)
                    self.moves.append((source, self.states.index(after), rate, cost))
        self.up = np.array([self._is_up(units) for units, _ in self.states])
        self.rates = np.zeros((len(self.states),) * 2)
        for source, target, rate, _ in self.moves:
            self.rates[source, target] += rate

    def unreliability(self):
        """By uniformisation."""
        pace = self.rates.sum(axis=1).max() + 1e-9
        step = self.rates / pace + np.diag(1 - self.rates.sum(axis=1) / pace)
        chances, failed = np.eye(len(step))[0] * math.exp(-pace * self.mission), 0
        for events in range(1, 80):
            chances = chances @ step * pace * self.mission / events
            failed += chances[~self.up].sum()
        return failed

    def long_run(self):
        """Unavailability, outages per unit of time, and repair cost per unit of time."""
        balance = (self.rates - np.diag(self.rates.sum(axis=1))).T
        chances = np.append(1, np.linalg.solve(balance[1:, 1:], -balance[1:, 0]))
        chances /= chances.sum()
        outages = sum(chances[a] * rate for a, b, rate, _ in self.moves if self.up[a] and not self.up[b])
        return (
            chances[~self.up].sum(),
            outages,
            sum(chances[a] * rate * cost for a, _, rate, cost in self.moves),
        )

    def _is_up(self, units):
        running = {part.name: each[0] for part, each in zip(self.parts, units, strict=True)}
        return delivered(self.subsystem, running) >= self.load * (1 - 1e-9)

    @staticmethod
    def _on_duty(sound, places):
        units = []
        for count in sound:
            units.append((min(count, places), count - min(count, places)))
            places -= units[-1][0]
        return tuple(units)

    def _events(self, units, tried):
        rules, switch = self.subsystem, self.subsystem.switch
        all_running = sum(running for running, _ in units)
        for kind, (part, (running, waiting)) in enumerate(zip(self.parts, units, strict=True)):
            rate = 1 / part.life.mean(self.mission)
            own = rate * (1 - rules.common_cause)
            falls = [
                (
                    own * (running - rules.load_dependence * (running - 1)) * (running > 0),
                    running - 1,
                    waiting,
                ),
                (own * rules.dormancy * waiting * (self.strategy == "warm"), running, waiting - 1),
                (rate * rules.common_cause * (running + waiting > 0), 0, 0),
            ]
            for fall, *left in falls:
                after = (*units[:kind], tuple(left), *units[kind + 1 :])
                still = all_running - running + left[0]
                if left[0] < running and still < self.places and any(spares for _, spares in after):
                    works = 1 if tried else switch.reliability
                    once = switch.model == "once" and not self.repairable
                    yield fall * works, (self._on_duty(map(sum, after), still + 1), once), 0
                    fall *= 1 - works
                yield fall, (after, tried), 0
            if self.repairable and (failed := self.counts[kind] - running - waiting):
                sound = [sum(each) + (place == kind) for place, each in enumerate(units)]
                after = self._on_duty(sound, min(all_running + 1, self.places))
                yield min(failed, rules.crews or failed) / part.repair_time, (after, False), part.repair_cost
