"""What the model of repair needs of a subsystem, and the combinations that it does not cover."""

from rapdesk.core.errors import RapDeskError, quoted
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import STRATEGIES


def check_repairable(subsystem: Subsystem) -> None:
    for part in subsystem.components:
        place = f"component {quoted(part.name)}"
        if part.life.tunable:
            raise RapDeskError(
                f"{place} > life: tunable is not modelled with repair. Give it a failure rate."
            )
        if not part.repair_time and part.life.age(1):
            fault = "is missing" if part.repair_time is None else "must be above 0"
            raise RapDeskError(
                f"{place} > repair_time: {fault}, since units are repaired. Give the mean time to repair one."
            )
    strategies = [STRATEGIES[name] for name in subsystem.strategies]
    for strategy in strategies:
        if not strategy.repairable:
            raise RapDeskError(f"strategies: {strategy.name} is not modelled with repair. Choose another.")
    if subsystem.crews is not None and (subsystem.mixing or subsystem.ordered_strategies):
        other = "mixing" if subsystem.mixing else subsystem.ordered_strategies[0].name
        raise RapDeskError(f"crews is not modelled together with {other}. Remove one of the two.")
    # Only units that never wait on one another depend on nothing but their mean life.
    couplings = [strategy.title for strategy in strategies if strategy.spares]
    couplings += ["a limit on crews"] * (subsystem.crews is not None)
    couplings += ["common_cause"] * (subsystem.common_cause > 0)
    if couplings and (ageing := subsystem.ageing):
        raise RapDeskError(
            f"with repair, {couplings[0]} needs exponential lives, but {ageing}. Remove it or change the life."
        )
