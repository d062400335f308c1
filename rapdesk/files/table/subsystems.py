"""A subsystem from its parts and the rules that their rows give."""

from typing import Any

from rapdesk.core.errors import RapDeskError, located, quoted
from rapdesk.core.limits import MAX_UNITS
from rapdesk.core.model.component import Component
from rapdesk.core.model.subsystem import Subsystem
from rapdesk.core.strategies import ACTIVE, BY_NUMBER, STRATEGIES
from rapdesk.files.table import roles
from rapdesk.files.table.account import Account
from rapdesk.files.table.layout import Place
from rapdesk.files.table.rows.parts import Part

DEFAULT_MAX_UNITS = 4
# Parts differ in these, but a subsystem has one of each. The largest is the safe one.
_SHARES = {
    roles.COMMON_CAUSE: "common-cause share",
    roles.DORMANCY: "dormant rate, as a share of the running one",
}
_AGEING = [name for name, strategy in STRATEGIES.items() if strategy.spares == "warm"]


def subsystem_of(place: Place, is_exported: bool, account: Account) -> Subsystem:
    rules: dict[str, Any] = {}
    components = []
    for name, part in place.parts.items():
        with located(part.entry.place):
            _add_rules(rules, part, account)
            components.append(Component.from_data(part.component(name)))
    first = next(iter(place.parts.values()))
    if any(
        roles.DORMANT_RATE in part.values or roles.DORMANT_MTBF in part.values
        for part in place.parts.values()
    ):
        _allow_ageing(rules, first, account)
    fewest = max(rules.get("min", 0), rules.get(roles.REQUIRED, 0), *rules.get(roles.VOTES, ()))
    spares = max(
        DEFAULT_MAX_UNITS - 1 if roles.QUANTITY in first.values else 0, rules.get("fault tolerance", 0)
    )
    installed = max(part.installed for part in place.parts.values())
    rules.setdefault(
        "max", min(max(DEFAULT_MAX_UNITS, fewest + spares, installed, _for_demand(rules, place)), MAX_UNITS)
    )
    data: dict[str, Any] = {"name": place.name, "components": components}
    for role, value in rules.items():
        holder, _, field = roles.RULES[role].rpartition(".")
        (data.setdefault(holder, {}) if holder else data)[field] = value
    with located(f"row {first.number}, subsystem {quoted(place.name)}"):
        subsystem = Subsystem.from_data(data)
    if not is_exported:
        _tell_of_idle_figures(subsystem, first.number, account)
    return subsystem


def _tell_of_idle_figures(subsystem: Subsystem, number: int, account: Account) -> None:
    """Some figures count only under a rule that the table does not give."""
    parts = subsystem.components
    is_about_waiting = subsystem.switch.manual_time or any(
        part.start_failure or part.standby_rate for part in parts
    )
    if is_about_waiting and not subsystem.standby_strategies:
        account.warn_of_row(
            number,
            "Figures of starting, waiting and changing over count only once standby is allowed ({rows}).",
        )
    if any(part.lead_time for part in parts) and not subsystem.max_stock:
        account.warn_of_row(
            number,
            "A repair waits out the whole lead time until spare parts are allowed on the shelf ({rows}).",
        )


def _for_demand(rules: dict[str, Any], place: Place) -> int:
    """Enough units to meet the demand with the smallest type, and two to spare."""
    capacities = [capacity for part in place.parts.values() if (capacity := part.values.get(roles.CAPACITY))]
    return int(-(-rules[roles.DEMAND] // min(capacities))) + 2 if capacities and roles.DEMAND in rules else 0


def _add_rules(rules: dict[str, Any], part: Part, account: Account) -> None:
    given = {role: value for role, value in (part.values | part.entry.words).items() if role in roles.RULES}
    if roles.QUANTITY in part.values:
        given |= _quantity_rules(part, given, account)
    if (dormancy := _dormancy(part)) is not None:
        given[roles.DORMANCY] = dormancy
    for role, values in part.lists.items():
        if set(rules.setdefault(role, values)) != set(values):
            account.warn_of_row(
                part.number, f"A subsystem's parts share their {role}, so each may have any ({{rows}})."
            )
        rules[role] = list(dict.fromkeys([*rules[role], *values]))
    for role, value in given.items():
        if rules.setdefault(role, value) == value:
            continue
        if role not in _SHARES:
            hint = f', or head the column "type {role}" if it is for each type' * (role in ("min", "max"))
            raise RapDeskError(f"contradicts an earlier {role} of its subsystem. Make them agree{hint}.")
        if abs(value - rules[role]) > 1e-9:
            account.warn_of_row(
                part.number,
                f"A subsystem has one {_SHARES[role]}, so its largest was taken ({{rows}}).",
            )
        rules[role] = max(rules[role], value)


def _quantity_rules(part: Part, given: dict[str, Any], account: Account) -> dict[str, Any]:
    """All of a quantity is needed, unless the row says how much is."""
    quantity, life = part.values[roles.QUANTITY], part.life
    if roles.REQUIRED in given or roles.DEMAND in given or roles.VOTES in part.lists:
        return {"min": given.get("min", quantity)}
    if quantity.is_integer() and quantity <= MAX_UNITS:
        return {roles.REQUIRED: quantity}
    if life is None or not life.memoryless or life.tunable:
        raise RapDeskError(
            f"its quantity must be a whole number up to {MAX_UNITS:,}. Correct it, or split the row."
        )
    part.multiply_rates(quantity)
    part.entry.uses = {name: use * quantity for name, use in part.entry.uses.items()}
    part.entry.notes["One unit stands for a quantity of"] = f"{quantity:g}"
    account.warn_of_row(
        part.number,
        f"A quantity that is not a whole number up to {MAX_UNITS:,} became one unit, with the failure rate "
        "and the resources of the whole ({rows}).",
    )
    return {}


def _dormancy(part: Part) -> float | None:
    values, life = part.values, part.life
    dormant = (
        1 / values[roles.DORMANT_MTBF] if values.get(roles.DORMANT_MTBF) else values.get(roles.DORMANT_RATE)
    )
    if dormant is None or life is None:
        return None
    if not life.timed:
        raise RapDeskError("has a dormant rate but no running one. Give a failure rate or an MTBF.")
    share = dormant * life.mean(1) if dormant else 0
    if share > 1 + 1e-9:
        raise RapDeskError("its dormant rate is above its running one. Check their units.")
    return min(float(f"{share:.12g}"), 1)


def _allow_ageing(rules: dict[str, Any], part: Part, account: Account) -> None:
    """A dormant rate counts only for spares that age while they wait."""
    number, title = part.number, STRATEGIES[_AGEING[0]].title
    if "strategies" not in rules:
        rules["strategies"] = [BY_NUMBER[ACTIVE].name, *_AGEING]
        account.warn_of_row(
            number, f"Parts with a dormant rate may wait in {title}, with a perfect switch ({{rows}})."
        )
    elif not set(_AGEING) & set(rules["strategies"]):
        account.warn_of_row(
            number, f"A dormant rate counts only in {title}, which is not allowed ({{rows}})."
        )
