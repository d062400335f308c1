import pytest

import rapdesk
from tests.cases import example_path


def test_the_public_api():
    assert all(callable(getattr(rapdesk, name)) for name in rapdesk.__all__)
    chosen = {
        "subsystems": [
            {"name": f"S{n}", "strategy": "active", "units": {"C1": count}}
            for n, count in enumerate((2, 2, 3, 2), 1)
        ]
    }
    figures = rapdesk.evaluate(rapdesk.load_problem(example_path("four-stages")), chosen)
    assert (figures["reliability"], figures["entropy"]["count"]) == pytest.approx(
        (0.9575832, 1.368922), abs=1e-6
    )
