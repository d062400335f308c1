"""The groups of fields that a user can add, and when each matters."""

from rapdesk.core.model.kinds import Kind
from rapdesk.gui.editor.entry.column import FORM, TABLE

STANDBY = "Standby and switching"
CAPACITY = "Capacity"
COMMON_CAUSE = "Common cause"
CREWS = "Repair crews"
TESTS = "Hidden failures and tests"
VOTES = "Votes and spurious trips"
STOCK = "Shelf stock"
RUNNING = "Running cost"
COUNTS = "Unit counts and N+1"
LIFE_MODEL = "Wear and other lives"
LOAD_SHARING = "Load sharing"
UNCERTAINTY = "Uncertain data"
DISCOUNTS = "Quantity discounts"
PRESENT_VALUE = "Present value"
TRIPS = "Spurious trips"
RISK = "Cost of being unprotected"

# In the order in which they are shown.
NOTES = {
    STANDBY: "When spares wait instead of running. A switch typically works 95% to 99.9% of the time, "
    "and a diesel fails to start 0.5% to 3% of the time.",
    CAPACITY: "When units share a duty, so that 3 × 50% competes with 2 × 100%. "
    "A unit typically delivers 33% to 100% of the demand.",
    COMMON_CAUSE: "Whenever like units back each other up, since one cause can fail them all. "
    "β is typically 2% to 10%.",
    CREWS: "When failed units must wait their turn for repair. One crew, or two, is typical.",
    TESTS: "When a failure stays unseen until a test. Tests typically come monthly for a standby machine, "
    "and every 1 to 5 years for a trip.",
    VOTES: "When a needless trip is costly, so that 2oo3 competes with 1oo2. "
    "A device typically trips at 100 to 2,000 FIT.",
    STOCK: "When a repair has to wait for a part. Lead times of 2 to 26 weeks are typical.",
    RUNNING: "When each installed unit costs money to keep, typically 1% to 5% of its price a year.",
    COUNTS: "When a rule or the site bounds the units: N+1 is a fault tolerance of 1, "
    "and there may be at most 1 grid feed.",
    LIFE_MODEL: "When a part's failure rate changes with age. Wear gives a Weibull shape of about 1.5 to 4.",
    LOAD_SHARING: "When running units fail sooner after one of them has failed: from 0% (not at all) to 100%.",
    UNCERTAINTY: "When failure rates are estimates. Handbook rates are typically good to a factor of 3 to 10.",
    DISCOUNTS: "When several units do not cost, or use, as many times what one does. "
    "Typically 5% to 20% off from some count.",
    PRESENT_VALUE: "When the service life is long, so that later costs count for less. "
    "Typically 3% to 10% a year.",
    TRIPS: "When units can stop the plant needlessly. One such trip in 5 to 20 years is a typical limit.",
    RISK: "When a lower PFDavg is worth paying for: the loss in one accident, times the rate of demands, "
    "which is typically 0.01 to 1 a year.",
}

# The figures that a kind of system has in another section than usual.
MOVED = {
    Kind.SAFETY: {
        **dict.fromkeys(("trip_cost", "max_spurious_trips", "tolerance", "common_cause"), FORM),
        "test_coverage": TABLE,
        "downtime_cost": RISK,
        "repair_cost": RUNNING,
    }
}


def table_of(group: str) -> str:
    """The section of the table that has the group's figures for every part."""
    return f"{TABLE} of {group}"
