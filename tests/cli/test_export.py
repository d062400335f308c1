import csv
import json
from xml.etree import ElementTree

import openpyxl
import pytest

from tests.builders import SAMPLES
from tests.cases import CASES
from tests.cli.processes import NAMES, in_new_process
from tests.scram import analysed, needs_scram


def test_names_stay_text_in_data_exports(run, awkward, tmp_path):
    for suffix in ("csv", "json", "xlsx"):
        assert run("export", awkward, "-o", tmp_path / f"out.{suffix}")[0] == 0
    header, row = csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert (header[5:8], float(row[1])) == (["'=1+1", *NAMES[1:]], pytest.approx(0.99**3))
    assert [
        each["name"] for each in json.loads((tmp_path / "out.json").read_bytes())["designs"][0]["subsystems"]
    ] == NAMES
    materials = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)["Bill of materials"]
    assert [(cell.value, cell.data_type) for cell in materials["C"][1:-1]] == [(name, "s") for name in NAMES]
    assert [cell.value for cell in materials["G"][1:]] == [2, 2, 2, 6]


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


def test_a_control_character_in_a_name_leaves_the_svg_readable(run, qapp, tmp_path):
    source, target = tmp_path / "in.json", tmp_path / "out.svg"
    source.write_text(
        (SAMPLES / "unrepaired-pumps.json").read_text("utf-8").replace("Pumps", "Big\\u0001pumps"), "utf-8"
    )
    run("export", source, "-o", target)
    assert "Big pumps" in ElementTree.parse(target).getroot().itertext()


def test_a_plot_in_svg_needs_no_vector_effects(run, qapp, tmp_path):
    target = tmp_path / "front.svg"
    run("export", SAMPLES / "unrepaired-pumps.json", "--picture", "front", "-o", target)
    lines = [shape for shape in ElementTree.parse(target).iter() if {"d", "points"} & shape.attrib.keys()]
    assert lines and all(shape.get("vector-effect") != "non-scaling-stroke" for shape in lines)


@needs_scram
def test_a_fault_tree_is_written_with_a_warning_only_where_one_cannot_hold_the_problem(
    run, awkward, tmp_path
):
    target = tmp_path / "tree.xml"
    assert run("export", awkward, "-o", target) == (0, "", "")
    assert analysed(target)["Top"].probability == pytest.approx(1 - 0.99**3)
    status, _, said = run("export", CASES / "maintenance/stock/small-01.json", "-o", target)
    assert (status, "load profile" in said, len(analysed(target))) == (0, True, 2)
