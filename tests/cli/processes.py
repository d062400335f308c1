"""Running the command line as a shell would."""

import os
import subprocess
import sys

# Names that a spreadsheet, a browser or a narrow encoding would mangle.
NAMES = ["=1+1", "<b>x</b>", "Kühler 冷却"]


def in_new_process(*words, stdout=subprocess.PIPE):
    unset = ("DISPLAY", "QT_QPA_PLATFORM", "PYTHONUNBUFFERED")
    environment = {key: value for key, value in os.environ.items() if key not in unset}
    command = [sys.executable, *map(str, words)]
    return subprocess.run(
        command, env=environment, stdout=stdout, stderr=subprocess.PIPE, text=True, check=False
    )
