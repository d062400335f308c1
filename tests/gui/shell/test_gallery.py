from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.user import Key


def test_no_tile_cuts_its_words_off(user):
    for width in (960, 1366):
        user.window.resize(width, 540)
        for _ in range(3):
            QApplication.processEvents()
        for label in (each for tile in user.window.gallery.tiles for each in tile.findChildren(QLabel)):
            assert label.heightForWidth(label.width()) <= label.height(), label.text()


def test_the_data_centre_gains_its_b_side_along_the_downtime_slider(user):
    def left_out():
        return [choice.name for choice in user.design.design.subsystems if choice.is_left_out]

    user.open_example("data-centre")
    assert left_out() == ["UPS B", "Board B"]
    user.qtbot.keyClick(user.space.what_if.sliders["downtime_cost", ""], Key.Key_End)
    user.settle()
    assert (user.problem.downtime_cost, user.document.current_run.status, left_out()) == (200, "optimal", [])
