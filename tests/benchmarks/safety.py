"""The tables of docs/user/safety.md. Each function yields the rows of one, header first."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest

from tests.benchmarks.solving import SCRATCH
from tests.safety import annex_b, peers
from tests.safety.groups import pfd_avg

_EXPOSURES = {"up to 0.01": 0.01, "0.01 to 0.05": 0.05, "0.05 to 0.2": 0.2, "0.2 to 2.2": 2.2}


def safety_formulas():
    groups = annex_b.tabulated_groups()
    exact, votes = pfd_avg(groups), np.array([group.vote for group in groups])
    simplified = np.array([annex_b.simplified(group, detected_share_of_beta=0.5) for group in groups])
    ranges = np.searchsorted(
        list(_EXPOSURES.values()), [group.undetected * group.interval for group in groups]
    )
    names = list(dict.fromkeys(votes))
    yield "λDU × interval", "Cases", *names, "In another SIL band"
    for number, title in enumerate(_EXPOSURES):
        rows = ranges == number
        excesses = [(simplified / exact - 1)[rows & (votes == name)] for name in names]
        spans = (f"{each.min():+.1%} to {each.max():+.1%}".replace("-", "−") for each in excesses)
        bands = zip(map(annex_b.sil_band, simplified[rows]), map(annex_b.sil_band, exact[rows]), strict=True)
        yield title, rows.sum(), *spans, sum(first != second for first, second in bands)


def safety_peers():
    yield "Tool", "Cases", "Largest relative difference"
    groups = peers.scram_groups()
    found = {"SCRAM": (groups, peers.scram_pfd_avg(groups, Path(SCRATCH.name)))}
    if find_spec("repyability"):
        groups = peers.repyability_groups()
        figures = np.array([peers.repyability_pfd_avg(group) for group in groups])
        assert figures == pytest.approx(np.ravel(peers.RECORDED), rel=1e-8, abs=0)
        found["RePyability"] = groups, figures
    for name, (groups, figures) in found.items():
        yield name, len(groups), f"{np.abs(figures / pfd_avg(groups) - 1).max():.1e}".replace("e-0", "e-")
