import pytest

from tests.gui.canvas.drawer import Drawer
from tests.gui.describing import new_system


@pytest.fixture
def drawer(user):
    """A new system, ready to be drawn, whose one subsystem is called A."""
    new_system(user)
    made = Drawer(user)
    made.rename("Subsystem 1", "A")
    return made
