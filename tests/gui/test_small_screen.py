from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication


def test_the_window_fits_a_full_hd_screen_at_double_scale(user):
    # 960 × 540, less a frame, a title bar and a task bar.
    room = QSize(940, 460)
    user.open_example("pump-station")
    user.window.resize(room)
    user.document.keep_selected()
    user.document.set_focus(user.problem.subsystem_names[0])
    for tabs in (user.space.editor, user.space.results):
        for place in range(tabs.count()):
            tabs.setCurrentIndex(place)
            QApplication.processEvents()
            QApplication.processEvents()
            assert (tabs.tabText(place), user.window.size()) == (tabs.tabText(place), room)
    for page in (user.space.parts, user.space.goals):
        assert page.minimumSizeHint().width() <= page.parentWidget().width()
