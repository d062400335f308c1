import json

import pytest

from rapdesk.cli import main


@pytest.fixture
def run_import(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "parts.csv").write_text(content, encoding="utf-8")
        return main(["import", str(tmp_path / "parts.csv"), *map(str, flags)]), *capsys.readouterr()

    return run


def test_columns_and_the_mission_time_take_units_and_the_account_goes_to_standard_error(run_import):
    status, out, notes = run_import(
        "Part,Dauer,Bay\nFan,10,7", "--column", "Dauer=MTBF:years", "--mission-time", "5 years"
    )
    data = json.loads(out)
    assert (status, data["mission_time"], data["subsystems"][0]["components"][0]["life"]["rate"]) == (
        0,
        43800,
        1 / 87600,
    )
    assert '"Dauer" as MTBF in years' in notes
    assert 'Kept as notes: "Bay"' in notes


def test_an_update_lists_its_changes_and_leaves_the_systems_file_alone(run_import, tmp_path):
    system = tmp_path / "system.rapdesk"
    run_import("Part,Reliability,Cost\nFan,0.9,5", "-o", system)
    saved = system.read_bytes()
    status, out, notes = run_import("Part,Price\nFan,6", "--into", system, "--update", "prices")
    assert (status, json.loads(out)["subsystems"][0]["components"][0]["uses"]) == (0, {"cost": 6})
    assert "cost: 5 -> 6" in notes
    assert system.read_bytes() == saved


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--mission-time", "5 m"], "minutes or months"),
        (["--mission-time", "0"], "above 0"),
        (["--update", "all"], "--into"),
    ],
)
def test_a_mistaken_flag_gets_one_message(run_import, flags, words):
    status, out, error = run_import("Part,FIT\nFan,10", *flags)
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert words in error
