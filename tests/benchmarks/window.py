"""How the window keeps up. Run it on a real display, or under Xvfb."""

import itertools
import json
import os
import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QPointF, Qt, QTimer
from PySide6.QtWidgets import QApplication

from rapdesk.files.bundled import example_paths
from rapdesk.files.project import load_project
from rapdesk.gui.shell.activities import Activity
from rapdesk.gui.shell.main_window import MainWindow
from rapdesk.gui.shell.preferences import Home
from rapdesk.gui.shell.startup import keep_responsive, make_application
from rapdesk.gui.state.jobs import finish_jobs
from rapdesk.gui.state.panel import Panel
from tests.benchmarks.solving import SCRATCH, duration, generated, written
from tests.cases import CASES, answers, example_path

ORDINARY, PLANT = CASES / "ordinary", CASES / "plant"
FIRST_PAINT = """
import os, sys
from rapdesk.gui.shell import gallery
gallery.Gallery.paintEvent = lambda *_: os._exit(0)
from rapdesk.cli import main
main(["--fresh"])
"""


def longest_pause(action, finished, linger=0.25):
    """The longest gap between the ticks of a 2 ms timer, from the action until a little after its end.

    Also the time to the end, and the most processor time that the window's thread took between two ticks.
    """
    used = []
    loop, timer, ticks, ended = QEventLoop(), QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer), [], []

    def tick():
        ticks.append(time.perf_counter())
        used.append(time.thread_time())
        if len(ticks) == 1:
            action()
        elif not ended and finished():
            ended.append(ticks[-1])
        elif ended and ticks[-1] - ended[0] > linger:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    loop.exec()
    timer.stop()
    pause, work = (
        max(after - before for before, after in itertools.pairwise(each)) for each in (ticks, used)
    )
    return pause, ended[0] - ticks[0], work


def worst(pauses):
    return f"{duration(max(each[0] for each in pauses))} ({duration(max(each[2] for each in pauses))})"


def median_and_worst(times):
    return f"{duration(statistics.median(times))} to {duration(max(times))}"


def variant(name, source, **changes):
    return written(name, json.loads(source.read_bytes()) | changes)


def slider_moves(main):
    """Three steps each way on every slider in sight: as `longest_pause`, and the time until no pane is behind."""
    document, solver = main.document, main.solver
    panels = main.findChildren(Panel)

    def move(slider, position):
        answered = []

        def is_drawn():
            if document.current_run is None:
                return False
            for kind in (QEvent.Type.LayoutRequest, QEvent.Type.UpdateRequest):
                QApplication.sendPostedEvents(None, kind)
            answered.append(time.perf_counter())
            return not any(each.is_behind for each in panels)

        pause, drawn, work = longest_pause(partial(slider.setValue, position), is_drawn, 0.06)
        longest_pause(solver.stop, lambda: not solver.busy, 0.04)
        return pause, drawn - (answered[-1] - answered[0]), work, drawn

    for slider in [each for each in main.workspace.what_if.sliders.values() if each.isVisible()]:
        for position in (-1, -2, -3, 1, 2, 3):
            if slider.minimum() <= position <= slider.maximum():
                yield move(slider, position)
        longest_pause(solver.reset_trial, lambda: not solver.busy, 0.06)


def window():
    yield "Work", "Measure", "Time"
    starts = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(
            [sys.executable, "-c", FIRST_PAINT], env=os.environ | {"XDG_STATE_HOME": SCRATCH.name}, check=True
        )
        starts.append(time.perf_counter() - start)
    yield "Warm start", "to the first paint, median", duration(statistics.median(starts))

    application = make_application()
    main = MainWindow(Home(Path(SCRATCH.name), Path(SCRATCH.name)))
    main.resize(1366, 740)
    main.show()
    keep_responsive(application, main)
    document, solver, space = main.document, main.solver, main.workspace

    def idle():
        return not solver.busy

    def load(path, method="auto"):
        document.open(load_project(path))
        document.set_settings(document.settings.changed(solver=method, time_limit=4))
        longest_pause(main.files.opened.emit, idle, 0.6)

    def repeated(action, times=30):
        return [longest_pause(lambda step=step: action(step), idle, 0.03) for step in range(times)]

    big = json.loads(example_path("large-front").read_bytes())
    big = written("big", big | {"subsystems": [each | {"max": 9} for each in big["subsystems"]]})
    solves = [
        ("Exact, 14 subsystems", example_path("mixed-14"), "auto"),
        *(
            ("Branch and bound, 12 subsystems", path, "auto")
            for path in answers("ijoc/system11")
            if path.match("*nh4*seed2.json")
        ),
        ("Genetic algorithm", example_path("erlang-14"), "ga"),
        ("Annealing", example_path("erlang-14"), "sa"),
        ("MOPSO", example_path("fuzzy-bridge"), "mopso"),
        ("Tunable front", example_path("fuzzy-bridge"), "auto"),
        *((f"Front of {path.stem}", path, "auto") for path in ORDINARY.glob("series-100.json")),
        ("Exact, 500 subsystems", generated(500), "auto"),
        ("Exact front of 10,000", big, "auto"),
    ]
    for name, path, method in solves:
        load(path, method)
        switch = longest_pause(partial(space.go_to, Activity.CHOOSE), idle)
        if path == solves[0][1] or "500" in name:
            yield name, "longest pause in going from Describe to Choose", worst([switch])
        yield name, "longest pause in a solve", worst([longest_pause(solver.solve, idle)])
        if "500" in name:
            limit = next(iter(space.what_if.sliders.values()))
            moves = repeated(lambda step, limit=limit: limit.setValue(-1 - step), 5)
            yield name, "longest pause in a slider's move", worst(moves)
            bar = space.schematic.view.verticalScrollBar()
            yield (
                name,
                "longest pause in scrolling",
                worst(repeated(lambda step, bar=bar: bar.setValue(step * 150))),
            )
    plot = space.tradeoffs.front.plot
    yield (
        f"Front of {len(document.run):,}",
        "longest pause in selecting",
        worst(repeated(lambda _: plot.step(1))),
    )
    yield (
        f"Front of {len(document.run):,}",
        "longest pause in hovering",
        worst(repeated(lambda step: plot.point_near(QPointF(150 + step, 120)))),
    )

    larger = (ORDINARY / f"{name}.json" for name in ("series-40", "series-100", "fuzzy-20"))
    for path in (*example_paths(), PLANT / "repair" / "life-cycle-14.json", *larger):
        load(path)
        longest_pause(solver.solve, idle, 0.6)
        pauses, answers_after, work, panes_after = map(
            median_and_worst, zip(*slider_moves(main), strict=True)
        )
        yield (
            f"What if, {path.stem.lstrip('0123456789-')}",
            "longest pause in a move; time to the painted answer; to the last pane",
            f"{pauses} ({work}); {answers_after}; {panes_after}",
        )
    load(variant("slow", generated(500), objectives=["reliability", "cost"], fuzzy_spread=0.03))
    stops = [
        (longest_pause(solver.solve, lambda: True, wait), longest_pause(solver.stop, idle)[1])[1]
        for wait in (0.5, 1.5, 2.5)
    ]
    yield "Stop, in a search with long steps", "to the result, worst", duration(max(stops))
    main.files.autosave.discard()
    finish_jobs(main)
