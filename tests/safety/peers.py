"""PFDavg from SCRAM and RePyability, for groups that they model as RapDesk does."""

import itertools
import subprocess
from xml.etree import ElementTree

import numpy as np

from tests.safety.annex_b import VOTES
from tests.safety.groups import YEAR, Group

_STEPS = 2000


def scram_groups():
    """A shock is an event of its own only if repair is instant, so a group has a β or a repair time."""
    return [
        Group(k, n, rate, **rest)
        for (k, n), rate in itertools.product(VOTES, (2.5e-7, 2.5e-6, 2.5e-5))
        for rest in ({"beta": 0.1, "repair_time": 0}, {"repair_time": 72})
    ]


def scram_pfd_avg(groups, folder):
    """The mean of SCRAM's curve for its `periodic-test` events, over the second year."""
    trees = "".join(_tree(f"G{number}", group) for number, group in enumerate(groups))
    path = folder / "groups.xml"
    path.write_text(f"<opsa-mef>{trees}</opsa-mef>")
    times = ["--mission-time", str(2 * YEAR), "--time-step", str(YEAR / _STEPS / 2)]
    done = subprocess.run(["scram", "--probability", "true", *times, path], capture_output=True, check=True)
    curves = {
        curve.get("name"): [float(point.get("Y")) for point in curve]
        for curve in ElementTree.fromstring(done.stdout).iter("curve")
    }
    # The midpoints of the steps keep clear of the jump at a test.
    return np.array(
        [np.mean(curves[f"G{number}"][2 * _STEPS + 1 : 4 * _STEPS : 2]) for number in range(len(groups))]
    )


def _tree(name, group):
    def event(suffix, rate):
        repair = [1 / group.repair_time] if group.repair_time else []
        figures = "".join(
            f'<float value="{each!r}"/>' for each in (rate, *repair, group.interval, group.interval)
        )
        test = f"<periodic-test>{figures}<system-mission-time/></periodic-test>"
        return f'<define-basic-event name="{name}-{suffix}">{test}</define-basic-event>'

    units = "".join(f'<event name="{name}-{unit}"/>' for unit in range(group.n))
    fatal = group.n - group.k + 1
    if 1 < fatal < group.n:
        units = f'<atleast min="{fatal}">{units}</atleast>'
    elif fatal > 1:
        units = f"<and>{units}</and>"
    top = f'<define-gate name="{name}"><or>{units}<event name="{name}-shock"/></or></define-gate>'
    events = [event(unit, (1 - group.beta) * group.undetected) for unit in range(group.n)]
    events.append(event("shock", group.beta * group.undetected or 1e-30))
    return f'<define-fault-tree name="{name}-tree">{top}{"".join(events)}</define-fault-tree>'


def repyability_groups():
    """It has no unit with both detected and undetected failures, so these have only the latter."""
    kinds = (
        {"repair_time": 0, "beta": 0.1},
        {"repair_time": 0, "beta": 0.1, "coverage": 0.8},
        {"repair_time": 72},
        {"repair_time": 72, "beta": 0.1},
        {"repair_time": 72, "coverage": 0.8},
    )
    return [Group(k, n, 2.5e-6, **kind) for (k, n), kind in itertools.product(VOTES, kinds)]


def repyability_pfd_avg(group):
    from repyability import BetaFactor, CCFGroup, RepairableRBD
    from surpyval import Exponential

    inspection = {"interval": group.interval}
    if group.coverage < 1:
        inspection |= {"coverage": group.coverage, "full_test": group.full_test}
    unit = {
        "reliability": Exponential.from_params([group.undetected]),
        "repairability": Exponential.from_params([1 / group.repair_time]) if group.repair_time else "instant",
        "inspection": inspection,
    }
    names = [f"unit {number}" for number in range(group.n)]
    links = [link for name in names for link in (("in", name), (name, "out"))]
    shocks = [CCFGroup(names, BetaFactor(group.beta))] if group.beta and group.n > 1 else None
    return RepairableRBD(
        links, dict.fromkeys(names, unit), k={"out": group.k}, ccf_groups=shocks
    ).mean_unavailability()


# What RePyability 0.15 gives for `repyability_groups`, a row a vote. It is too large to be one of the tests' needs.
RECORDED = (
    (0.01087050073, 0.0299332085, 0.01104468796, 0.01104468796, 0.03010008675),
    (0.02051941164, 0.05596270606, 0.02193019759, 0.02085798744, 0.05911275767),
    (0.001221589826, 0.003903710931, 0.0001591783251, 0.001231388464, 0.001087415823),
    (0.001472634656, 0.005619191645, 0.0004723660431, 0.001492177023, 0.003175030092),
    (0.001096067411, 0.003045970575, 2.584466085e-06, 0.001100994185, 4.360868885e-05),
)
