"""A computed design beside its simulation, in words."""

from rapdesk.core.analysis.simulation.monte_carlo import RepairSimulation, Simulation
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.core.model.problem import COST
from rapdesk.text.measures import capitalised, words_of
from rapdesk.text.money import measure_amount_text
from rapdesk.text.readings import count_text, reading_of
from rapdesk.text.repair import outages_text

# Outside an interval this wide, a figure is taken to be wrong.
_ALARM = 0.999
_EVENTS_WANTED = 100


def comparison(design: Evaluation, tally: Simulation) -> list[list[str]]:
    """A row for each figure: its name, as computed, as simulated, and the simulation's interval or count."""
    problem = design.problem
    scale = reading_of(problem).failing_scale([design.unreliability])
    events = capitalised(words_of(problem).events)
    computed, simulated, low, high = map(
        scale.phrase, (design.unreliability, tally.unreliability, *tally.interval())
    )
    rows = [[scale.name, computed, simulated, f"{low} to {high}"]]
    if not isinstance(tally, RepairSimulation) or design.repair is None:
        expected = count_text(design.unreliability * tally.missions)
        return [*rows, [f"{events} in {tally.missions:,}", expected, f"{tally.failures:,}", ""]]

    def frequencies(*rates: float) -> list[str]:
        return [outages_text(problem, rate, like=rates[0]) for rate in rates]

    computed, simulated = frequencies(design.repair.failure_frequency, tally.failure_frequency)
    rows.append([events, computed, f"{simulated} ({tally.failures:,} seen)", ""])
    if design.spurious_trips:
        rates = design.spurious_trips, tally.trips / tally.time, *tally.trip_interval()
        computed, simulated, low, high = frequencies(*rates)
        rows.append(["Spurious trips", computed, f"{simulated} ({tally.trips:,} seen)", f"{low} to {high}"])
    if design.repair.repairs:
        costs = design.repair.repairs, tally.repair_cost / tally.time * problem.discounted_life
        rows.append(["Cost of repairs", *(measure_amount_text(problem, COST, each, 4) for each in costs), ""])
    return rows


def judgement(design: Evaluation, tally: Simulation) -> tuple[str, str]:
    """A sentence, and whether it is "good", a "warning" or "bad"."""
    computed, words = design.unreliability, words_of(design.problem)
    if not tally.covers(computed, _ALARM):
        return "The simulation disagrees with the computed figure. Do not rely on it.", "bad"
    if isinstance(tally, RepairSimulation) and design.spurious_trips:
        low, high = tally.trip_interval(_ALARM)
        if not low <= design.spurious_trips <= high:
            return "The simulation disagrees with the computed spurious trips. Do not rely on them.", "bad"
    if not tally.is_resolved:
        sentence = f"Too few {words.events} to check the computed figure."
        each = design.repair.failure_frequency * design.problem.mission_time if design.repair else computed
        if each:
            sentence += f" About {count_text(_EVENTS_WANTED / each, 1)} {words.periods} would be needed."
        return sentence, "warning"
    if tally.covers(computed):
        return "They agree: the computed figure lies inside the simulation's interval.", "good"
    return "Just outside the interval, as happens by chance one time in twenty. Simulate again.", "warning"
