"""A reviewer's work: figures read off the report's pages, put through the formulas as it words them."""

import itertools
import math
import re

import numpy as np
import pytest
from scipy import linalg

import rapdesk
from rapdesk.core.analysis.variations import simplest_design
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.core.model.figures import figures_of
from rapdesk.files.report.inputs import input_blocks
from tests.builders import design, exponential, part, problem, random_plant, solved, subsystem
from tests.cases import CASES, example_path
from tests.files.report.reading import as_text

HOURS = {"min": 1 / 60, "h": 1, "day": 24, "week": 168, "month": 730, "year": 8760}
QUANTITY = r"\$?(\d[\d,]*\.?\d*(?:e-?\d+)?)(%| FIT| /?(?:min|h|day|week|month|year))?"


def printed(evaluation):
    return as_text(input_blocks(evaluation, {}))


def in_hours(number, unit):
    unit = (unit or "").strip()
    size = {"": 1, "%": 0.01, "FIT": 1e-9, **HOURS}[unit.removeprefix("/")]
    return float(number.replace(",", "")) * (1 / size if unit.startswith("/") else size)


def after(words, text):
    """The quantity that follows the words."""
    return in_hours(*re.search(re.escape(words) + QUANTITY, text).groups())


def quantities(text):
    return [in_hours(*each) for each in re.findall(QUANTITY, text)]


def generator(states, events):
    """`events` gives (rate, next state) for a state."""
    rates = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for rate, end in events(*state):
            if rate:
                rates[row, states.index(end)] += rate
                rates[row, row] -= rate
    return rates


def steady(rates):
    equations = np.vstack([rates.T[:-1], np.ones(len(rates))])
    return np.linalg.solve(equations, np.eye(len(rates))[-1])


@pytest.mark.parametrize(
    "system",
    [*(random_plant(seed, ageing=False) for seed in range(6))]
    + [
        rapdesk.load_problem(CASES / f"maintenance/{kind}/small-01.json")
        for kind in ("standby", "stock", "safety")
    ],
)
def test_every_figure_that_counts_is_printed(system):
    text = printed(evaluate(system, simplest_design(system)))
    shown = np.array(quantities(text))
    parts = [one for each in system.subsystems for one in each.components]
    for owner in (system, *system.subsystems, *parts):
        for figure in figures_of(type(owner)):
            is_idle = figure.field == "switch.reliability" and not owner.standby_strategies
            if figure.applies(system) and figure.is_used(owner) and not is_idle:
                for value in np.atleast_1d(figure.of(owner)):
                    assert np.isclose(shown, value, rtol=1e-11, atol=0).any(), (figure.field, value)
    for one in parts:
        rate = one.life.age(1)
        assert not rate or np.isclose([shown, 1 / np.maximum(shown, 1e-300)], rate, rtol=1e-9, atol=0).any()


def test_a_standby_pair_on_a_mission():
    pump = part("Pump", exponential(1 / 12345), cost=7) | {"notes": "Works test, table 4. " * 20}
    switch = {"reliability": 0.9712, "model": "each"}
    system = problem(
        subsystem("S", pump, strategies=["cold"], switch=switch), mission_time=876.5, time_unit="h"
    )
    text = printed(evaluate(system, design(("S", "cold", {"Pump": 2}))))
    exposure = after("Mission time | ", text) / after("MTBF ", text)
    works = math.exp(-exposure) * (1 + after("ρ = ", text) * exposure)
    assert 1 - works == pytest.approx(after("Whole system |  | ", text), rel=1e-8)
    assert pump["notes"] in text


def test_a_spare_that_may_not_start_with_a_changeover_by_hand_and_a_shelf():
    pump = part("Pump", exponential(1e-3), cost=7) | {"repair_time": 48, "lead_time": 504, "spare_share": 0.3}
    pump |= {"start_failure": 0.02, "standby_rate": 2e-5, "life_unit": "h"}
    rules = {
        "switch": {"reliability": 0.9, "manual_time": 2},
        "test_intervals": [730],
        "max_stock": 1,
        "crews": 1,
    }
    system = problem(
        subsystem("S", pump, strategies=["cold"], **rules), version=3, repairable=True, time_unit="h"
    )
    text = printed(evaluate(system, design(("S", "cold", {"Pump": 2}, {"test_interval": 730, "stock": 1}))))
    assert "2 × Pump, cold standby, tested every month with 1 on the shelf" in text
    mtbf, works, by_hand = (after(words, text) for words in ("MTBF ", "ρ = ", "manual changeover: "))
    lead_time, share = after("Lead time: ", text), after("Failures needing the part: ", text)
    _, _, repair_time, start, hidden = quantities(re.search(r"^Pump \| MTBF [^|]*(.*)", text, re.M)[0])[:5]
    unseen = hidden * after("test intervals: ", text)
    no_start = 1 - (1 - start) * -math.expm1(-unseen) / unseen

    def failed(rate, running, waiting, orders):
        return [
            (rate * share, (running, waiting, orders + 1)),
            (rate * (1 - share), (running, waiting, orders)),
        ]

    def called(rate, state):
        _, waiting, orders = state
        return (
            [(rate * (1 - no_start), (1, 0, orders)), *failed(rate * no_start, 0, 0, orders)]
            if waiting
            else [(rate, state)]
        )

    def events(running, waiting, orders):
        for rate, state in failed(running / mtbf, 0, waiting, orders):
            yield from [*called(rate * works, state), (rate * (1 - works), state)]
        if waiting and not running:
            yield from called(1 / by_hand, (running, waiting, orders))
        yield from failed(hidden * waiting, running, 0, orders)
        yield orders / lead_time, (running, waiting, orders - 1)
        in_repair = 2 - running - waiting - max(0, orders - 1)
        yield min(in_repair, 1) / repair_time, (1, waiting + running, orders)

    states = [(m, w, o) for m, w, o in itertools.product((0, 1), (0, 1), range(4)) if o <= 3 - m - w]
    down = sum(
        chance
        for chance, state in zip(steady(generator(states, events)), states, strict=True)
        if not state[0]
    )
    assert down == pytest.approx(after("Whole system |  | ", text), rel=1e-8)


def proof_tested(k, n, rates, beta, repair_time, crews, interval, tests):
    """PFDavg and the rate of repairs. A state is (sound, failed unseen, failed beyond an ordinary test)."""
    states = [state for state in itertools.product(range(n + 1), repeat=3) if sum(state) <= n]

    def events(sound, unseen, beyond):
        for way, rate in enumerate(rates if sound else ()):
            for lost, part_rate in ((1, sound * (1 - beta) * rate), (sound, beta * rate)):
                yield part_rate, (sound - lost, unseen + lost * (way == 1), beyond + lost * (way == 2))
        yield repairs(sound, unseen, beyond), (sound + 1, unseen, beyond)

    def repairs(*state):
        return min(n - sum(state), crews) / repair_time

    size = len(states)
    both = np.zeros((2 * size, 2 * size))
    both[:size] = np.hstack([generator(states, events) * interval, np.eye(size)])
    passed, mean = np.hsplit(linalg.expm(both)[:size], 2)
    ordinary = np.eye(size)[[states.index((sound, 0, beyond)) for sound, _, beyond in states]]
    full = np.eye(size)[[states.index((sound, 0, 0)) for sound, _, _ in states]]
    chances = np.eye(size)[-1]
    for _ in range(3):
        cycle = np.zeros(size)
        for test in [ordinary] * (tests - 1) + [full]:
            cycle += chances @ mean / tests
            chances = chances @ passed @ test
    return cycle @ [state[0] < k for state in states], cycle @ [repairs(*state) for state in states]


def spurious(k, n, rate, beta, repair_time, crews):
    """The rates of trips and of repairs. A state is the number of tripped units."""

    def events(tripped):
        yield (n - tripped) * (1 - beta) * rate, (tripped + 1,)
        yield beta * rate * (tripped < n), (n,)
        yield min(tripped, crews) / repair_time, (tripped - 1,)

    rates = generator([(tripped,) for tripped in range(n + 1)], events)
    chances = steady(rates)
    return chances[:k] @ rates[:k, k:].sum(axis=1), chances[1:] @ np.diag(rates, -1)


def test_the_high_pressure_trip():
    text = printed(solved(rapdesk.load_problem(example_path("high-pressure-trip"))).designs[0])
    inputs, checks = text.split("Figures to check against")
    life, works, all_trips, purchase, spending = after("Service life | ", inputs), 1, 0, 0, 0
    built = re.findall(r"^(.+) \| \d × (.+), voting (\d)oo(\d), tested every (.+?) \|(.*)", checks, re.M)
    assert len(built) == 3
    for name, device, k, n, every, figures in built:
        k, n, (interval,) = int(k), int(n), quantities(every if every[0].isdigit() else f"1 {every}")
        rules, row = (re.search(rf"^{each} \|.*", inputs, re.M)[0] for each in (name, device))
        beta, crews = after("common cause: ", rules), after("repair crews: ", rules)
        detected, undetected, safe, price, repair_time, repair_cost = quantities(row)[:6]
        coverage = after("Test coverage: ", row)
        rates = detected, coverage * undetected, (1 - coverage) * undetected
        pfd, repairs = proof_tested(
            k, n, rates, beta, repair_time, crews, interval, math.ceil(life / interval)
        )
        trips, more_repairs = spurious(k, n, safe, beta, repair_time, crews)
        assert [pfd, trips] == pytest.approx(quantities(figures), rel=1e-7)
        works, all_trips, purchase = works * (1 - pfd), all_trips + trips, purchase + n * price
        spending += (repairs + more_repairs) * repair_cost + n * after("Test cost: ", row) / interval
    growth = math.log1p(after("Discount rate | ", inputs)) * life / 8760
    spending += all_trips * after("Cost of a trip | ", inputs)
    cost = purchase + life * -math.expm1(-growth) / growth * spending
    whole = quantities(re.search(r"Whole system.*", checks)[0])
    assert [1 - works, all_trips] == pytest.approx(whole, rel=1e-7)
    assert cost == pytest.approx(after("Life-cycle cost ($) | ", checks), rel=1e-8)
