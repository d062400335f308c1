import json

import pytest

from rapdesk.cli import main
from tests.builders import part, problem_data, subsystem
from tests.cli.processes import NAMES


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
