"""Whether, and when, a dearer design of a repaired system earns its price back."""

from rapdesk.core.evaluation.designs import Evaluation


def payback_time(design: Evaluation, cheaper: Evaluation) -> float | None:
    """The time by which lower repair and downtime costs have made up for the purchase; None if they never do."""
    ours, theirs = design.repair, cheaper.repair
    assert ours is not None
    assert theirs is not None
    saving = theirs.upkeep + theirs.downtime - ours.upkeep - ours.downtime
    return design.problem.mission_time * (ours.purchase - theirs.purchase) / saving if saving > 0 else None
