"""`python -m tests.documentation` makes the table in docs/user/papers.md and the screenshots afresh."""

import os

from tests.documentation.papers import papers
from tests.documentation.screenshots import take_screenshots
from tests.documentation.tables import publish

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
publish("papers", papers(), "user/papers.md")
take_screenshots()
