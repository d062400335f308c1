"""`python -m tests.benchmarks [--write] [SECTION ...]` prints the tables of docs/developer/benchmarks.md."""

import argparse

from tests.benchmarks import drawn, fronts, margins, repairable, solving, tunable, window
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
        solving.networks,
        drawn.drawn,
        drawn.drawn_design,
        tunable.tunable,
        tunable.tunable_growth,
        solving.heuristics,
        margins.margins,
        window.window,
    )
}

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
parser.add_argument("--write", action="store_true", help="also update the page")
options = parser.parse_args()
for name in options.sections or SECTIONS:
    publish(name, SECTIONS[name](), "benchmarks.md" if options.write else None)
