import json

import pytest

from tests.builders import problem_data, repaired, subsystem


def written(tmp_path, **fields):
    data = problem_data(subsystem("Pumps", repaired("P"), max=2), version=3, repairable=True, **fields)
    (tmp_path / "pumps.json").write_text(json.dumps(data))
    return tmp_path / "pumps.json"


def test_the_json_has_the_figures_of_a_repaired_system_and_a_seed_repeats_it(run, tmp_path):
    path = written(tmp_path, error_factor=3, min_availability=0.997)
    outputs = [run("uncertainty", path, "--samples", 20, "--seed", seed, "--json")[1] for seed in (4, 4, 5)]
    data = json.loads(outputs[0])
    assert outputs[0] == outputs[1] != outputs[2]
    assert set(data["figures"]) == {"unavailability", "life_cycle_cost"}
    assert list(data["figures"]["unavailability"]) == ["mean", "p5", "p50", "p95"]
    assert (data["samples"], data["regret"], data["best_on_average"]) == (20, 0, data["design"])
    assert 0 < data["meets_floor"] < 1


def test_a_file_without_error_factors_is_offered_one(run, tmp_path):
    assert "Try --error-factor 3" in run("uncertainty", written(tmp_path), "--samples", 2)[2]
    out = run("uncertainty", written(tmp_path), "--samples", 9, "--error-factor", 3)[1]
    assert "known to a factor of 3 (assumed" in out


@pytest.mark.parametrize(
    "words", ["--samples 0", "--seed -1", "--error-factor nan", "--design 2", "--time-limit 0"]
)
def test_bad_flags_exit_2(run, tmp_path, words):
    assert run("uncertainty", written(tmp_path), *words.split())[:2] == (2, "")
