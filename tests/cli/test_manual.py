import re
from pathlib import Path

import pytest

MANUAL = (Path(__file__).parents[2] / "docs" / "user" / "command-line.md").read_text(encoding="utf-8")
USAGES = dict(re.findall(r"^    rapdesk (\w+) (.*(?:\n        .*)*)", MANUAL, re.MULTILINE))


def help_text(run, capsys, *words):
    with pytest.raises(SystemExit):
        run(*words, "--help")
    return capsys.readouterr().out.split("\n\n")[0]


def flags(usage):
    return set(re.findall(r"(?<![\w-])--[\w-]+", usage))


def test_the_manual_has_every_command_with_just_its_flags(run, capsys):
    assert set(re.search(r"\{(.*)\}", help_text(run, capsys))[1].split(",")) == set(USAGES)
    for command, usage in USAGES.items():
        assert flags(help_text(run, capsys, command)) == flags(usage), command
