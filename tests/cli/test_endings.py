import json
import os

import pytest

from tests.builders import part, problem_data, subsystem
from tests.cases import example_path
from tests.cli.processes import in_new_process


def test_no_feasible_design_exits_1_with_the_remedy(run, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(problem_data(resources=[{"name": "cost", "limit": 0.5}])))
    status, out, _ = run("solve", tmp_path / "a.json")
    assert (status, "cost limit from 0.5 to 1" in out) == (1, True)


@pytest.mark.parametrize(
    "words",
    [
        ["solve"],
        ["solve", "missing.json"],
        ["solve", "{}", "--seed", "-1"],
        ["solve", "{}", "--time-limit", "nan"],
        ["solve", "{}", "--solver", "ga"],
        ["compromise", "{}", "--weights", "1"],
        ["compromise", "{}", "--weights", "a,b"],
        ["export", "{}", "-o", "a.doc"],
        ["export", "{}", "-o", "{}"],
        ["import", "{}"],
    ],
)
def test_bad_input_exits_2_with_one_line(run, words):
    status, out, error = run(*(word.format(example_path("four-stages")) for word in words))
    assert (status, out, error.count("\n")) == (2, "", 1)


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [["solve", example_path("four-stages")], ["--version"]])
def test_a_full_standard_output_gives_one_message(words):
    with open("/dev/full", "w") as full:  # noqa: PTH123
        done = in_new_process("-m", "rapdesk", *words, stdout=full)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
    assert "standard output: could not be written (no space" in done.stderr


def test_a_closed_pipe_ends_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = in_new_process("-m", "rapdesk", "solve", example_path("four-stages"), stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "")


def test_the_input_is_not_overwritten_under_another_name(run, awkward):
    other, before = awkward.with_name("other.json"), awkward.read_bytes()
    other.hardlink_to(awkward)
    status, _, error = run("export", awkward, "-o", other)
    assert (status, "this is the input file" in error, other.read_bytes()) == (2, True, before)


@pytest.mark.parametrize(
    ("exits", "status", "words"), [(["B"], 2, "no route leads"), (["A"], 0, "doubt: No route passes")]
)
def test_a_half_finished_drawing_is_refused_or_solved_with_a_note(run, tmp_path, exits, status, words):
    network = {"in": ["A"], "out": exits, "links": [], "blocks": {"B": "B"}}
    parts = [subsystem(name, part("C", cost=1)) for name in "AB"]
    (tmp_path / "a.json").write_text(
        json.dumps(problem_data(*parts, version=2, structure={"network": network}))
    )
    ended, _, error = run("solve", tmp_path / "a.json")
    assert (ended, words in error) == (status, True)
