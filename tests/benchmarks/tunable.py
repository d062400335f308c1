"""Benchmarks of the continuous search. Each function yields the rows of a table, header first."""

from tests.benchmarks.solving import duration, measured, written
from tests.cases import answers
from tests.core.solvers.tunable.problems import classic_like


def gap_text(run):
    return "proved" if run["status"] == "optimal" else f"{run['gap']:.3%}" if "gap" in run else "none"


def tunable():
    yield "Problem", "Time", "Designs", "Proved gap", "Result"
    for path, answer in answers("tunable", "fuzzy").items():
        own = measured("rapdesk", "solve", path, "--json", repeats=3)
        designs = own["designs"]
        outcome = f"{designs[0]['reliability']:.10f}, best known {answer.get('reliability_at_least')}"
        if "reaches" in answer:
            ratios = [
                min(each["unreliability"] for each in designs if each["resources"]["cost"] <= point["cost"])
                / (1 - point["reliability"])
                for point in answer["reaches"]
            ]
            outcome = f"unreliability at most {max(ratios) - 1:.1%} above the reference points"
        yield path.stem, duration(own["seconds"]), f"{len(designs):,}", gap_text(own), outcome


def tunable_growth():
    def bridges(count):
        return {"series": [{"bridge": [f"S{n + step}" for step in range(5)]} for n in range(0, count, 5)]}

    problems = {
        "20 in series": classic_like(20),
        "100 in series": classic_like(100),
        "20 in series, least weight": classic_like(20, objectives=["weight"], min_reliability=0.7),
        "15 in series, reliability and cost": classic_like(15, objectives=["reliability", "cost"]),
        "10 in series, fuzzy": classic_like(10, fuzzy_spread=0.03),
        "2 bridges": classic_like(10, structure=bridges(10)),
        "3 bridges": classic_like(15, structure=bridges(15)),
    }
    yield "Problem", "Gap at 2 s", "Gap at 10 s", "Time"
    for name, problem in problems.items():
        path = written("tunable", problem.to_data())
        early, late = (
            measured("rapdesk", "solve", path, "--json", "--time-limit", limit) for limit in (2, 10)
        )
        yield name, gap_text(early), gap_text(late), duration(late["seconds"])
