"""PFDavg against IEC 61508-6 and two other tools. docs/user/safety.md states these agreements."""

import numpy as np
import pytest

from tests.safety import annex_b, peers
from tests.safety.groups import Group, pfd_avg
from tests.scram import needs_scram


@pytest.fixture(scope="module")
def tabulated():
    groups = annex_b.tabulated_groups()
    return list(zip(groups, pfd_avg(groups), strict=True))


def test_the_formulas_are_written_as_the_standard_has_them():
    """1oo2 in full, where the helper builds every vote from one expression."""
    du, dd, beta, beta_d, interval, repair = 1e-6, 4e-6, 0.1, 0.05, 8760, 8
    channel = du / (du + dd) * (interval / 2 + repair) + dd / (du + dd) * repair
    voted = du / (du + dd) * (interval / 3 + repair) + dd / (du + dd) * repair
    separate = 2 * ((1 - beta_d) * dd + (1 - beta) * du) ** 2 * channel * voted
    common = beta_d * dd * repair + beta * du * (interval / 2 + repair)
    group = Group(1, 2, du, detected=dd, beta=beta)
    assert annex_b.simplified(group, detected_share_of_beta=0.5) == pytest.approx(separate + common)


def test_where_first_order_formulas_hold_the_tables_agree_within_ten_per_cent_and_in_every_band(tabulated):
    usual = [(group, exact) for group, exact in tabulated if group.undetected * group.interval <= 0.05]
    assert len(usual) == 913
    for group, exact in usual:
        printed = annex_b.simplified(group, detected_share_of_beta=0.5)
        assert printed == pytest.approx(exact, rel=0.1), group
        assert annex_b.sil_band(printed) == annex_b.sil_band(exact), group


def test_with_one_beta_the_formulas_are_never_below_the_exact_figure(tabulated):
    assert all(annex_b.simplified(group) >= exact for group, exact in tabulated)


def test_the_formulas_become_exact_as_undetected_failures_become_rare():
    groups = [
        Group(k, n, 1e-9, beta=beta * (k < n), repair_time=0) for k, n in annex_b.VOTES for beta in (0, 0.1)
    ]
    assert pfd_avg(groups) == pytest.approx([annex_b.simplified(each) for each in groups], rel=2e-5, abs=0)


def test_with_tests_that_miss_failures_they_agree_within_two_per_cent():
    groups = annex_b.partly_tested_groups()
    assert pfd_avg(groups) == pytest.approx([annex_b.simplified(each) for each in groups], rel=0.02, abs=0)


@needs_scram
def test_scram_s_periodic_tests_give_the_same(tmp_path):
    groups = peers.scram_groups()
    assert pfd_avg(groups) == pytest.approx(peers.scram_pfd_avg(groups, tmp_path), rel=3e-5, abs=0)


def test_repyability_s_inspected_components_gave_the_same():
    assert pfd_avg(peers.repyability_groups()) == pytest.approx(np.ravel(peers.RECORDED), rel=1e-8, abs=0)
