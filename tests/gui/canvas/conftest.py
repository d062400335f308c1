import pytest

from tests.gui.canvas.drawer import Drawer


@pytest.fixture
def drawer(user):
    """A new system, ready to be drawn, whose one subsystem is called A."""
    user.click(user.window.gallery.new_button)
    made = Drawer(user)
    made.rename("Subsystem 1", "A")
    return made
