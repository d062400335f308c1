import csv
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import openpyxl
import pytest

import rapdesk
from rapdesk.cli import main
from rapdesk.files.bundled import example_path
from tests.builders import SAMPLES, part, problem_data, subsystem

NAMES = ["=1+1", "<b>x</b>", "Kühler 冷却"]


@pytest.fixture
def run(capsys):
    def command(*words):
        status = main(list(map(str, words)))
        return status, *capsys.readouterr()

    return command


@pytest.fixture
def awkward(tmp_path):
    parts = [subsystem(name, part(name, cost=1)) for name in NAMES]
    path = tmp_path / "awkward.json"
    path.write_text(json.dumps(problem_data(*parts, name=NAMES[1], resources=[{"name": "cost", "limit": 6}])))
    return path


def in_new_process(*words):
    environment = {
        key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")
    }
    return subprocess.run(
        [sys.executable, *map(str, words)], env=environment, capture_output=True, text=True, check=False
    )


def test_a_solved_design_evaluates_to_the_same_figures(run, tmp_path):
    status, out, _ = run("solve", example_path("erlang-14"), "--json")
    result = json.loads(out)
    assert (status, result["status"], result["solver"]) == (0, "optimal", "exact")
    assert result["designs"][0]["reliability"] == pytest.approx(0.9875198, abs=1e-7)
    (tmp_path / "design.json").write_text(json.dumps(result["designs"][0]))
    assert (
        json.loads(run("evaluate", example_path("erlang-14"), tmp_path / "design.json", "--json")[1])
        == result["designs"][0]
    )
    assert "cold standby" in run("evaluate", example_path("erlang-14"), tmp_path / "design.json")[1]


def test_compromise_by_the_pay_off_table(run):
    found = json.loads(
        run(
            "compromise",
            example_path("four-stages"),
            "--weights",
            "1,9",
            "--p",
            "inf",
            "--nadir",
            "payoff",
            "--json",
        )[1]
    )
    assert found["nadir"] == pytest.approx([0.9875399, 1.3760553])
    assert (found["distance"], found["design"]["entropy"]["count"]) == pytest.approx((0.1, 1.3862944))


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


def test_import_prints_a_problem_that_solves(run, tmp_path):
    (tmp_path / "a.csv").write_text("subsystem,component,MTBF (h),cost\nPump,A,1000,2\n")
    status, out, error = run("import", tmp_path / "a.csv")
    assert (status, "--mission-time" in error) == (0, True)
    assert rapdesk.solve(rapdesk.load_problem(json.loads(out)))["designs"][0][
        "unreliability"
    ] == pytest.approx(0.0009995**4, rel=1e-5)


def test_names_stay_text_in_data_exports(run, awkward, tmp_path):
    for suffix in ("csv", "json", "xlsx"):
        assert run("export", awkward, "-o", tmp_path / f"out.{suffix}")[0] == 0
    header, row = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (header[5:8], float(row[1])) == (["'=1+1", *NAMES[1:]], pytest.approx(0.99**3))
    assert [
        each["name"] for each in json.loads((tmp_path / "out.json").read_bytes())["designs"][0]["subsystems"]
    ] == NAMES
    materials = openpyxl.load_workbook(tmp_path / "out.xlsx")["Bill of materials"]
    assert [(cell.value, cell.data_type) for cell in materials["C"][1:]] == [(name, "s") for name in NAMES]
    assert sum(cell.value for cell in materials["G"][1:]) == 6


def test_export_prefers_the_shortlist(run, tmp_path):
    run("export", SAMPLES / "version-1.rapdesk", "-o", tmp_path / "out.json")
    assert [each["name"] for each in json.loads((tmp_path / "out.json").read_bytes())["designs"]] == [
        "Existing system",
        "Proposal",
    ]


@pytest.mark.parametrize(("suffix", "start"), [("svg", b"<?xml"), ("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_drawn_exports_need_no_display(awkward, tmp_path, suffix, start):
    target = tmp_path / f"out.{suffix}"
    done = in_new_process("-m", "rapdesk", "export", awkward, "-o", target)
    assert (done.returncode, done.stderr, target.read_bytes()[: len(start)]) == (0, "", start)
    if suffix == "svg":
        text = " ".join(" ".join(ElementTree.parse(target).getroot().itertext()).split())
        assert all(name in text for name in NAMES)


def test_a_control_character_in_a_name_leaves_the_svg_readable(tmp_path):
    source, target = tmp_path / "in.json", tmp_path / "out.svg"
    source.write_text(
        example_path("pump-station").read_text("utf-8").replace("Pumps", "Big\\u0001pumps"), "utf-8"
    )
    in_new_process("-m", "rapdesk", "export", source, "-o", target)
    assert "Big pumps" in ElementTree.parse(target).getroot().itertext()


def test_a_plot_in_svg_needs_no_vector_effects(tmp_path):
    target = tmp_path / "front.svg"
    in_new_process(
        "-m", "rapdesk", "export", example_path("pump-station"), "--picture", "front", "-o", target
    )
    lines = [shape for shape in ElementTree.parse(target).iter() if {"d", "points"} & shape.attrib.keys()]
    assert lines and all(shape.get("vector-effect") != "non-scaling-stroke" for shape in lines)


def test_solving_does_not_load_qt(awkward):
    script = (
        "import sys; from rapdesk.cli import main; main(sys.argv[1:]); sys.exit('PySide6' in sys.modules)"
    )
    assert in_new_process("-c", script, "solve", awkward).returncode == 0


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
