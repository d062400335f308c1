"""The simplified formulas for PFDavg of IEC 61508-6:2010, Annex B, and the range of its tables."""

import itertools
import math

from tests.safety.groups import YEAR, Group

VOTES = ((1, 1), (2, 2), (1, 2), (2, 3), (1, 3))
DANGEROUS_RATES = (0.5e-7, 2.5e-7, 0.5e-6, 2.5e-6, 0.5e-5, 2.5e-5)
DIAGNOSTIC_COVERAGES = (0, 0.6, 0.9, 0.99)
BETAS = (0.02, 0.1, 0.2)
INTERVALS = (YEAR / 2, YEAR, 2 * YEAR, 10 * YEAR)


def simplified(group, detected_share_of_beta=1.0):
    """The tables take β for detected failures as half of that for undetected ones. RapDesk has one β for both."""
    dangerous = group.undetected + group.detected
    beta_detected = group.beta * detected_share_of_beta

    def hidden_time(order):
        """From an undetected failure, the `order`th in the group, to the end of its repair."""
        between_tests = group.coverage * group.interval + (1 - group.coverage) * group.full_test
        return between_tests / (order + 1) + group.repair_time

    def down_time(order):
        """t_CE, t_GE and t_G2E, for the orders 1, 2 and 3."""
        return (group.undetected * hidden_time(order) + group.detected * group.repair_time) / dangerous

    if group.k == group.n:
        return group.n * dangerous * down_time(1)
    fatal = group.n - group.k + 1
    separate = (1 - beta_detected) * group.detected + (1 - group.beta) * group.undetected
    common = beta_detected * group.detected * group.repair_time + group.beta * group.undetected * hidden_time(
        1
    )
    times = math.prod(down_time(order) for order in range(1, fatal + 1))
    return math.perm(group.n, fatal) * separate**fatal * times + common


def tabulated_groups():
    """The formulas for 1oo1 and 2oo2 have no β."""
    return [
        Group(k, n, rate * (1 - coverage), interval, detected=rate * coverage, beta=beta)
        for (k, n), rate, coverage, interval in itertools.product(
            VOTES, DANGEROUS_RATES, DIAGNOSTIC_COVERAGES, INTERVALS
        )
        for beta in (BETAS if k < n else (0,))
    ]


def partly_tested_groups():
    """Yearly tests that miss some failures, which then stay for up to ten years."""
    return [
        Group(k, n, rate, beta=0.1 * (k < n), coverage=coverage)
        for (k, n), rate, coverage in itertools.product(VOTES, DANGEROUS_RATES[:3], (0.5, 0.7, 0.9, 0.99))
    ]


def sil_band(pfd):
    """0 below SIL 1."""
    return sum(pfd < limit for limit in (1e-1, 1e-2, 1e-3, 1e-4))
