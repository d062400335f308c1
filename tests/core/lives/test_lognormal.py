import json
import math

import pytest
from scipy import integrate, special

import rapdesk
from rapdesk.core.errors import RapDeskError
from tests.builders import SAMPLES, exponential, part, problem, subsystem


def figures(median, sigma, strategy, count, running=None):
    life = {"model": "lognormal", "median": median, "sigma": sigma}
    single = problem(subsystem("S", part("A", life), max=count, strategies=["cold", "hybrid"]), version=2)
    choice = {"name": "S", "strategy": strategy, "units": {"A": count}, "running": running}
    return rapdesk.evaluate(single, {"subsystems": [choice]})


@pytest.mark.parametrize("median", [0.2, 3, 1000])
def test_one_unit_has_the_normal_tail(median):
    expected = special.ndtr(math.log(1 / median) / 0.7)
    assert figures(median, 0.7, "none", 1)["unreliability"] == pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(("median", "sigma"), [(0.35, 0.1), (1, 0.5), (20, 1), (0.01, 3)])
@pytest.mark.parametrize("running", [1, 2])
def test_spares_equal_nested_quadrature(median, sigma, running):
    def score(time):
        return math.log(max(time, 1e-300) / median) / sigma

    def after_one_more(ended, time, together=1):
        def density(z):
            first = (
                together * special.ndtr(z) ** (together - 1) * math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
            )
            return first * ended(time - median * math.exp(sigma * z))

        top = min(score(time), 12)
        return integrate.quad(density, min(top, 0) - 12, top, epsabs=0, epsrel=1e-8, full_output=1)[0]

    expected = after_one_more(lambda t: after_one_more(lambda u: special.ndtr(score(u)), t), 1, running)
    found = figures(median, sigma, "cold", 3) if running == 1 else figures(median, sigma, "hybrid", 4, 2)
    assert found["unreliability"] == pytest.approx(expected, rel=1e-6, abs=0)


@pytest.mark.parametrize("sigma", [0.05, 1, 3])
def test_cold_spares_add_their_means(sigma):
    assert figures(40, sigma, "cold", 4)["mttf"] == pytest.approx(160 * math.exp(sigma**2 / 2), rel=1e-4)


def test_it_needs_format_version_2_and_nothing_else_in_the_sample_does():
    data = json.loads((SAMPLES / "version-2.rapdesk").read_text())
    assert rapdesk.load_problem(data).to_data()["version"] == 2
    with pytest.raises(RapDeskError, match=r'"Roller" > life: lognormal needs format version 2'):
        rapdesk.load_problem(data | {"version": 1})
    data["subsystems"][0]["components"][0]["life"] = exponential(1e-5)
    assert rapdesk.load_problem(data).to_data()["version"] == 1
