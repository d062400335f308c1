"""Figures read from a series are checked against those worked out in each draw."""

import numpy as np
import pytest

from rapdesk.core.analysis.sensitivity.drawn_tables import DrawnTables
from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.builds import MIXED
from rapdesk.core.evaluation.catalogue import Catalogue
from rapdesk.core.evaluation.evaluator import Evaluator
from rapdesk.core.evaluation.tabulate import tabulate
from tests.core.analysis.sensitivity.editing import maintenance_case


@pytest.mark.parametrize(("sigma", "all_converge"), [(0.5, True), (2, False)])
def test_a_fitted_table_has_the_same_figures(sigma, all_converge):
    catalogue = Catalogue(maintenance_case("stock/small-07"))
    evaluator = Evaluator(catalogue, complete(tabulate(catalogue, {}, may_prune=False)).options)
    factors = np.random.default_rng(0).lognormal(0, sigma, (112, len(catalogue.pairs)))
    factors[:, 0] = 1
    fitted = DrawnTables(evaluator, factors)
    complete(fitted.fit())
    is_fitted = fitted._is_fitted[evaluator.options.kind != MIXED]
    assert (is_fitted.any(), is_fitted.all()) == (True, all_converge)
    expected = np.concatenate([each.columns for each in DrawnTables(evaluator, factors)])
    np.testing.assert_allclose(np.concatenate([each.columns for each in fitted]), expected, rtol=2e-10)
