"""What the model of repair needs of a subsystem, and the combinations that it does not cover."""

from collections.abc import Iterator

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES


def check_repairable(subsystem: Subsystem) -> None:
    for part in subsystem.components:
        if part.life.tunable:
            raise RapDeskError(
                f"component {quoted(part.name)} > life: tunable is not modelled with repair. Give it a failure rate."
            )
        if not part.repair_time and part.can_fail:
            fault = "is missing" if part.repair_time is None else "must be above 0"
            raise RapDeskError(
                f"component {quoted(part.name)} > repair_time: {fault}, since units are repaired. "
                "Give the mean time to repair one."
            )
    for name in subsystem.strategies:
        if not STRATEGIES[name].repairable:
            raise RapDeskError(f"strategies: {name} is not modelled with repair. Choose another.")
    _check_tests(subsystem)
    _check_safety_devices(subsystem)
    if subsystem.combines_types and any(part.lead_time for part in subsystem.components):
        other = "mixing" if subsystem.mixes else "backup"
        raise RapDeskError(
            f"lead_time is not modelled together with {other}. Turn {other} off, or add the wait to repair_time."
        )
    if (ageing := subsystem.ageing) and (coupling := next(_couplings(subsystem), None)):
        raise RapDeskError(
            f"with repair, {coupling} needs exponential lives, but {ageing}. Remove it or change the life."
        )


def _couplings(subsystem: Subsystem) -> Iterator[str]:
    """What makes units wait on one another. Without any, they depend on nothing but their mean life."""
    yield from (strategy.title for strategy in subsystem.standby_strategies)
    if subsystem.crews is not None:
        yield "a limit on crews"
    if subsystem.common_cause:
        yield "common_cause"
    if subsystem.max_stock and any(part.lead_time for part in subsystem.components):
        yield "max_stock"


def _check_tests(subsystem: Subsystem) -> None:
    for part in () if subsystem.test_intervals else subsystem.components:
        if part.undetected_rate or (part.standby_rate and subsystem.standby_strategies):
            field = "an undetected_rate" if part.undetected_rate else "a standby_rate"
            raise RapDeskError(
                f"test_intervals: is missing, and {quoted(part.name)} has {field}, whose failures only a test "
                "finds. Give the time between tests."
            )


def _check_safety_devices(subsystem: Subsystem) -> None:
    """Votes, trips and undetected failures are modelled for like units that all run."""
    parts = subsystem.components
    if subsystem.votes:
        field = "votes"
    elif any(part.undetected_rate for part in parts):
        field = "undetected_rate"
    elif any(part.trip_rate for part in parts):
        field = "trip_rate"
    else:
        return
    standby = next((each.title for each in subsystem.standby_strategies), "")
    clashes = (
        (standby, standby, "Allow only active redundancy"),
        (subsystem.mixing and len(parts) > 1, "mixing", "Turn mixing off"),
        (subsystem.demand, "a demand", "Give required in place of the demand"),
        (subsystem.load_dependence, "load_dependence", "Set load_dependence to 0"),
        (any(part.lead_time for part in parts), "a lead_time", "Add the wait for parts to repair_time"),
        (subsystem.ageing, f"a life that is not exponential ({subsystem.ageing})", "Give a failure rate"),
    )
    for is_present, other, remedy in clashes:
        if is_present:
            raise RapDeskError(f"{field} is not modelled together with {other}. {remedy}, or remove {field}.")
