"""`python -m tests.benchmarks [--write] [SECTION ...]` prints the tables of benchmarks.md and safety.md."""

import argparse

from rapdesk.core.evaluation.repair.rates import remembered
from tests.benchmarks import (
    drawn,
    fronts,
    margins,
    repairable,
    safety,
    solving,
    tests_and_stock,
    trains,
    tunable,
    window,
)
from tests.documentation.tables import publish

SECTIONS = {
    each.__name__: each
    for each in (
        solving.peers,
        solving.growth,
        solving.hypervolume,
        fronts.fronts,
        fronts.front_peers,
        repairable.repairable,
        tests_and_stock.tests_and_stock,
        safety.safety_formulas,
        safety.safety_peers,
        trains.spares_beside_highs,
        trains.hard_cases,
        trains.trains,
        trains.harder_trains,
        trains.trains_beside_scip,
        trains.many_mixes,
        solving.networks,
        drawn.drawn,
        drawn.drawn_design,
        tunable.tunable,
        tunable.tunable_growth,
        solving.heuristics,
        margins.margins,
        margins.uncertainty,
        window.window,
    )
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
parser.add_argument("--write", action="store_true", help="also update the page")
options = parser.parse_args()
for name in options.sections or SECTIONS:
    remembered.cache_clear()
    page = "user/safety.md" if name.startswith("safety") else "developer/benchmarks.md"
    publish(name, SECTIONS[name](), page if options.write else None)
