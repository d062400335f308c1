"""Running SCRAM, a separate fault tree tool (Debian's `scram`), on an Open-PSA file."""

import shutil
import subprocess
from typing import NamedTuple
from xml.etree import ElementTree

import pytest

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="needs SCRAM")


class Analysis(NamedTuple):
    """Of one top event. SCRAM prints six digits."""

    probability: float
    cut_sets: list
    criticality: dict


def analysed(path, *flags):
    """By the name of the top event. SCRAM first validates the file against the format's schema."""
    done = subprocess.run(
        ["scram", "--probability", "true", *flags, path], capture_output=True, encoding="utf-8", check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    report = ElementTree.fromstring(done.stdout)
    assert report.find("information/warning") is None
    return {
        top.get("name"): Analysis(
            float(top.get("probability")),
            [{event.get("name") for event in product} for product in top.iter("product")],
            {
                event.get("name"): float(event.get("CIF"))
                for event in report.iterfind(f"results/importance[@name='{top.get('name')}']/basic-event")
            },
        )
        for top in report.iter("sum-of-products")
    }
