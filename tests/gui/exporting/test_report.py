import re
import shutil
import subprocess
from itertools import pairwise

import pytest

from rapdesk.core.arrays import complete
from rapdesk.core.evaluation.designs import evaluate
from rapdesk.files.export.assumptions import structure_facts
from rapdesk.files.report.blocks import Paragraph, Row, Schematic, Table
from rapdesk.files.report.contents import Report
from rapdesk.gui.exporting.pages import HEIGHT
from rapdesk.gui.exporting.report import report_bytes, report_pages
from rapdesk.gui.exporting.schematic_pages import cuts
from tests.builders import design, plant, problem, subsystem

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext to read a PDF")
pytestmark = pytest.mark.usefixtures("qapp")


def read(report, *options):
    content = complete(report_bytes(report))
    return subprocess.run(
        ["pdftotext", *options, "-", "-"], input=content, capture_output=True, check=True
    ).stdout.decode()


def table(rows):
    return Table(["Name", "Figure"], [Row([f"Part {number}", "1"], "A note") for number in range(rows)], [1])


@pytest.mark.parametrize("rows", [20, 26, 27, 28, 29, 55, 56, 57])
def test_no_page_is_nearly_empty_or_overfull_and_none_ends_in_a_heading(rows):
    pages = complete(report_pages([table(rows), Paragraph("Next", "heading"), Paragraph("The end.")]))
    for page in pages:
        top, last = page[-1]
        assert 0.3 * HEIGHT <= top + last.height <= HEIGHT
        assert not last.tied


@needs_poppler
def test_a_long_table_repeats_its_header_and_loses_no_row():
    pages = read(Report("", [table(90)]), "-layout").split("\f")[:-1]
    assert len(pages) > 2
    assert all(page.split()[:3] == ["Name", "Figure", "Part"] for page in pages)
    assert sum(page.count("A note") for page in pages) == 90


@needs_poppler
def test_users_text_stays_text_however_long():
    words = [f"<b>{number}</b>" for number in range(1500)]
    text = read(Report("", [Table.of_facts([["Notes", " ".join(words)]])]), "-raw")
    assert "".join(words) in "".join(
        line.removeprefix("Notes")
        for line in text.replace("\f", "").replace(" ", "").splitlines()
        if "Page" not in line
    )


@needs_poppler
@pytest.mark.parametrize("kind", ["series", "parallel"])
def test_a_large_schematic_names_every_subsystem_in_legible_type(kind):
    names = [f"Stage{number}" for number in range(70)]
    system = problem(*map(subsystem, names), structure={kind: names})
    built = evaluate(system, design(*((name, "active", {"A": 2}) for name in names)))
    words = [line.split("\t") for line in read(Report("", [Schematic(built)]), "-tsv").splitlines()]
    heights = {word[-1]: float(word[-3]) for word in words if word[-1].startswith("Stage")}
    assert (heights.keys(), min(heights.values()) > 5.5) == (set(names), True)


def test_a_drawing_is_cut_between_its_blocks_where_it_can_be():
    pieces = cuts([(0, 30), (40, 90), (100, 130), (140, 400)], 410, 100)
    assert pieces[:2] == [(0, 95), (95, 135)]
    assert all(end - start <= 100 for start, end in pieces)
    assert (pieces[-1][1], all(first[1] == second[0] for first, second in pairwise(pieces))) == (410, True)


@needs_poppler
def test_a_sentence_that_starts_with_a_right_to_left_name_still_reads_from_the_left():
    boxes = read(Report("Names", [Paragraph("א in ב: 2 fail")]), "-bbox")
    lefts = {word: float(left) for left, word in re.findall(r'xMin="([\d.]+)".*?>(א|ב|in|2|fail)', boxes)}
    assert lefts["א"] < lefts["in"] < lefts["ב"] < lefts["2"] < lefts["fail"]


def test_a_link_between_right_to_left_names_still_points_from_left_to_right():
    pump, cooler = "א", "ב"
    network = {"network": {"in": [pump], "out": [cooler], "links": [[pump, cooler]]}}
    links = structure_facts(plant(subsystem(pump), subsystem(cooler), structure=network))[1][1]
    boxes = read(Report("Links", [Paragraph(links.splitlines()[1])]), "-bbox")
    lefts = {word: float(left) for left, word in re.findall(r'xMin="([\d.]+)".*?>(א|ב|→)', boxes)}
    assert lefts[pump] < lefts["→"] < lefts[cooler]
