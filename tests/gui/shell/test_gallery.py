from PySide6.QtWidgets import QApplication, QLabel

from tests.gui.user import Key


def test_no_tile_cuts_its_words_off(user):
    for width in (960, 1366):
        user.window.resize(width, 540)
        for _ in range(3):
            QApplication.processEvents()
        for label in (each for tile in user.window.gallery.tiles for each in tile.findChildren(QLabel)):
            assert label.heightForWidth(label.width()) <= label.height(), label.text()


def test_the_data_centre_turns_from_n_plus_1_to_2n_along_the_downtime_slider(user):
    def plant():
        return [
            list(choice.units.values())
            for choice in user.design.design.subsystems
            if choice.name in ("UPS", "Chillers")
        ]

    user.open_example("data-centre")
    assert plant() == [[3], [3]]
    user.qtbot.keyClick(user.space.what_if.sliders["downtime_cost", ""], Key.Key_End)
    user.until(lambda: user.problem.downtime_cost > 100 and user.document.current_run)
    assert (plant(), user.document.current_run.status) == ([[2, 2], [2, 2]], "optimal")
