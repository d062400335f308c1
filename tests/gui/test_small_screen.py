from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication


def test_the_window_fits_a_full_hd_screen_at_double_scale(user):
    # 960 × 540, less a frame, a title bar and a task bar.
    room = QSize(940, 460)
    user.open_example("pump-station")
    user.window.resize(room)
    user.document.keep_selected()
    user.document.set_focus(user.problem.subsystem_names[0])
    for title in user.pages():
        QApplication.processEvents()
        assert (title, user.window.size()) == (title, room)
    user.go("Choose")
    assert (user.space.tradeoffs.isVisible(), user.space.schematic.isVisible()) == (True, False)
