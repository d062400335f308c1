import gc
import os

import pytest
from hypothesis import HealthCheck, settings

from rapdesk.gui.shell.startup import missing_libraries

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
settings.register_profile(
    "quick",
    max_examples=250,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile("thorough", settings.get_profile("quick"), max_examples=20_000, derandomize=False)
settings.load_profile("quick")


@pytest.hookimpl(tryfirst=True)
def pytest_configure():
    try:
        import PySide6.QtWidgets  # noqa: F401
    except ImportError as error:
        raise pytest.UsageError(missing_libraries(error)) from None


def pytest_collection_finish():
    # Every full collection would otherwise walk the imported libraries and some thousands of test items.
    gc.freeze()
