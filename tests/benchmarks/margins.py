"""How long margins take. Yields the rows of a table, header first."""

import time

from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.arrays import complete
from rapdesk.files.bundled import example_path
from rapdesk.files.project import load_project
from tests.benchmarks.solving import duration
from tests.builders import solved
from tests.cases import CASES


def margins():
    paths = [example_path(name) for name in ("shared-load-14", "erlang-14", "mixed-14")]
    paths += [CASES / "plant" / "repair" / f"{name}-14.json" for name in ("series", "life-cycle")]
    yield "Problem", "Inputs", "Time", "Proved"
    for path in paths:
        study, start = Margins(solved(load_project(path).problem).designs[0], {}), time.perf_counter()
        complete(study.steps())
        name = path.stem.lstrip("0123456789-")
        yield (
            name,
            str(len(study.margins)),
            duration(time.perf_counter() - start),
            "yes" if study.proved else "no",
        )
