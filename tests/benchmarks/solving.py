"""Solver benchmarks. Each function yields the rows of a table, header first."""

import json
import random
import statistics
import subprocess
import sys
import tempfile
from importlib.util import find_spec
from pathlib import Path

import rapdesk
from rapdesk.core.solvers.hypervolume import Hypervolume
from tests.builders import part, problem_data, solved, subsystem
from tests.cases import answers, example_path

SCRATCH = tempfile.TemporaryDirectory()
# Linux's own record of the peak; getrusage would report the parent's if that is larger.
WITH_PEAK_MEMORY = """
import atexit, runpy, sys
atexit.register(lambda: print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]))
runpy.run_module(sys.argv.pop(1), run_name="__main__", alter_sys=True)
"""


def written(name, data):
    path = Path(SCRATCH.name) / f"{name}.json"
    path.write_text(json.dumps(data))
    return path


def measured(*words, repeats=1):
    """The median run of fresh processes: its JSON, with the peak memory added."""
    runs = []
    for _ in range(repeats):
        done = subprocess.run(
            [sys.executable, "-c", WITH_PEAK_MEMORY, *map(str, words)],
            capture_output=True,
            text=True,
            check=True,
        )
        output, kilobytes = done.stdout.splitlines()[-2:]
        runs.append(json.loads(output) | {"megabytes": int(kilobytes) // 1024})
    return sorted(runs, key=lambda run: run.get("seconds", 0))[len(runs) // 2]


def ours(path):
    return measured("rapdesk", "solve", path, "--json", repeats=5)


def duration(seconds):
    return f"{seconds * 1000:.0f} ms" if seconds < 1 else f"{seconds:.1f} s"


def against(peer, path, own):
    if peer == "repyability" and not find_spec(peer):
        return "not installed"
    other = measured("tests.benchmarks.peers", peer, path, repeats=3 if peer == "highs" else 1)
    difference = own["designs"][0]["unreliability"] - other["unreliability"]
    # RePyability convolves standby lives numerically.
    assert abs(difference) < (1e-9 if peer == "highs" else 1e-4), (
        f"{peer} disagrees on {path.name} by {difference}"
    )
    assert len(own["designs"]) == other["designs"], f"{peer} finds {other['designs']} designs on {path.name}"
    return f"{duration(other['seconds'])}, {other['seconds'] / own['seconds']:,.1f}×, {other['megabytes']} MB"


def fyffe_front():
    return written(
        "fyffe-front",
        json.loads(example_path("mixed-14").read_bytes()) | {"objectives": ["reliability", "cost", "weight"]},
    )


def generated(size):
    draw, subsystems = random.Random(size), []
    for number in range(size):
        parts = []
        for kind in range(4):
            shape = draw.randint(1, 3)
            life = {
                "model": "erlang",
                "rate": round(draw.uniform(0.3, 1.6) * (0.001, 0.004, 0.008)[shape - 1], 6),
                "shape": shape,
            }
            parts.append(
                part(f"C{kind}", life, cost=round(draw.uniform(1, 7), 2), weight=round(draw.uniform(3, 9), 2))
            )
        subsystems.append(
            subsystem(
                f"S{number}", *parts, max=6, strategies=["active", "cold"], switch={"reliability": 0.99}
            )
        )
    resources = [{"name": "cost", "limit": 11 * size}, {"name": "weight", "limit": 15 * size}]
    return written(f"generated-{size}", problem_data(*subsystems, mission_time=100, resources=resources))


def peers():
    yield "Problem", "Status", "Designs", "RapDesk", "HiGHS", "RePyability"
    work = [(example_path("mixed-14"), True, True), (fyffe_front(), False, True)]
    work += [(path, True, True) for path in answers("papers/erlang-14-switch-each")]
    work += [(path, True, False) for path in sorted(answers("large"))]
    work += [(path, False, False) for path in sorted(answers("fronts"))]
    for path, linear, supported in work:
        own = ours(path)
        others = [
            against(peer, path, own) if wanted else "–"
            for peer, wanted in (("highs", linear), ("repyability", supported))
        ]
        yield (
            path.stem.removeprefix("11-"),
            own["status"],
            f"{len(own['designs']):,}",
            f"{duration(own['seconds'])}, {own['megabytes']} MB",
            *others,
        )


def growth():
    yield "Subsystems", "Status", "RapDesk", "HiGHS"
    for size in (14, 140, 1400):
        own = ours(path := generated(size))
        yield (
            f"{size:,}",
            own["status"],
            f"{duration(own['seconds'])}, {own['megabytes']} MB",
            against("highs", path, own),
        )


def hypervolume():
    yield "Problem", "Time", "RapDesk", "NSGA-II, same time", "NSGA-II, 10 s"
    for path in (fyffe_front(), example_path("large-front")) if find_spec("pymoo") else ():
        result = solved(problem := rapdesk.load_problem(path))
        volumes = [
            measured("tests.benchmarks.peers", "nsga2", path, seconds)["hypervolume"]
            for seconds in (result.seconds, 10)
        ]
        yield (
            path.stem.removeprefix("12-"),
            duration(result.seconds),
            *(f"{each:.4f}" for each in (Hypervolume(problem)(result.found.figures), *volumes)),
        )


def networks():
    yield "System", "Cases", "Proved", "Reach the published", "Median", "Worst", "Published median"
    for system in sorted({"ijoc/" + path.name[:8] for path in answers("ijoc")}):
        runs = [(solved(rapdesk.load_problem(path)), answer) for path, answer in answers(system).items()]
        times = [run.seconds for run, _ in runs]
        reached = sum(
            run.designs[0].reliability >= answer["reliability_at_least"] - 1e-12 for run, answer in runs
        )
        published = statistics.median(
            answer["fastest_published_seconds"] for _, answer in runs if answer["fastest_published_seconds"]
        )
        yield (
            int(system[-2:]),
            len(runs),
            sum(run.status == "optimal" for run, _ in runs),
            reached,
            *map(duration, (statistics.median(times), max(times), published)),
        )


def heuristics():
    yield "Problem", "Method", "Within 5%", "Worst gap", "Slowest"
    for name in ("shared-load-14", "erlang-14", "mixed-14"):
        problem = rapdesk.load_problem(example_path(name))
        least = solved(problem).best_loss
        for solver in ("ga", "sa", "mopso"):
            runs = [solved(problem, solver=solver, seed=seed) for seed in range(20)]
            gaps = [abs(run.best_loss / least - 1) for run in runs]
            yield (
                name,
                solver.upper(),
                f"{sum(gap <= 0.05 for gap in gaps)} of 20",
                f"{max(gaps):.1%}",
                duration(max(run.seconds for run in runs)),
            )
