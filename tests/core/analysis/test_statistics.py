import numpy as np
import pytest
from scipy import linalg, stats

from rapdesk.core.analysis.anova import Surface, face_centred_design, one_way
from rapdesk.core.analysis.comparison import compare
from rapdesk.core.arrays import complete
from rapdesk.core.solvers.settings import Settings
from rapdesk.text.studies import comparison_verdict
from tests.builders import problem

# Table 2 of the load-dependence paper: population, crossover, mutation and the reliability reached.
RUNS = np.array(
    """50 .4 .05 .95369  100 .4 .05 .96210  50 .8 .05 .95406  100 .8 .05 .95401  50 .4 .2 .95805
    100 .4 .2 .95876  50 .8 .2 .96009  100 .8 .2 .96166  50 .6 .125 .95697  100 .6 .125 .95239
    75 .4 .125 .96152  75 .8 .125 .95872  75 .6 .05 .95463  75 .6 .2 .96140  75 .6 .125 .95859
    75 .8 .05 .95746  75 .8 .2 .95820  75 .4 .05 .95770  75 .4 .125 .96091""".split(),  # noqa: SIM905
    dtype=float,
).reshape(-1, 4)


def test_the_surface_equals_a_fit_in_natural_units():
    (a, b, c), response = RUNS[:, :3].T, RUNS[:, 3]
    terms = np.column_stack([a**0, a, b, c, a * a, b * b, c * c, a * b, a * c, b * c])
    coefficients, residual, *_ = linalg.lstsq(terms, response)
    coded = (RUNS[:, :3] - [75, 0.6, 0.125]) / [25, 0.2, 0.075]
    surface = Surface(coded, response, "abc")
    rows = {row.source.strip(): row for row in surface.anova()}
    assert surface.predict(coded) == pytest.approx(terms @ coefficients, abs=1e-10)
    f = (19 * response.var() - residual) / residual
    assert (rows["Regression"].f, rows["Regression"].p) == pytest.approx((f, stats.f.sf(f, 9, 9)))
    t_squared = coefficients[9] ** 2 / (residual / 9 * linalg.inv(terms.T @ terms)[9, 9])
    assert rows["b × c"].f == pytest.approx(t_squared, rel=1e-6)
    assert (rows["Pure error"].freedom, rows["Pure error"].squares) == (
        1,
        pytest.approx((0.96152 - 0.96091) ** 2 / 2),
    )
    assert rows["Lack of fit"].squares + rows["Pure error"].squares == pytest.approx(residual)


def test_the_lowest_point_of_a_known_bowl():
    coded = face_centred_design(3)
    assert len(coded) == 19
    assert Surface(coded, ((coded - [0.5, -0.25, 2]) ** 2).sum(axis=1), "abc").lowest() == pytest.approx(
        [0.5, -0.25, 1]
    )


def test_one_way_equals_scipy():
    random = np.random.default_rng(0)
    groups = [random.normal(mean, 1, size) for mean, size in ((0, 5), (1, 8), (0.5, 6))]
    between = one_way(groups)[0]
    assert (between.f, between.p) == pytest.approx(tuple(stats.f_oneway(*groups)))


def test_identical_results_give_no_test_rather_than_nan():
    assert one_way([np.full(3, 0.1), np.full(4, 0.1)])[0].p is None
    assert one_way([np.full(3, 0.1), np.full(4, 0.2)])[0].p == 0
    assert all(row.p is None for row in Surface(face_centred_design(3), np.full(19, 0.3), "abc").anova())
    assert "same result" in comparison_verdict(
        complete(compare(problem(), Settings(), {}, ["ga", "sa"], 3, 0.02))
    )
