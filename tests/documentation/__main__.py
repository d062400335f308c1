"""`python -m tests.documentation` makes the table in docs/user/papers.md and the screenshots afresh."""

import sys
from pathlib import Path

import pytest

from tests.documentation.papers import papers
from tests.documentation.tables import publish

publish("papers", papers(), "user/papers.md")
sys.exit(pytest.main(["-n0", str(Path(__file__).with_name("screenshots.py"))]))
