from PySide6.QtCore import QPoint

from rapdesk.core.model.structure import structure_data
from tests.gui.user import CONTROL, PLAIN


def test_the_structure_editor(user):
    user.open_example("unrepaired-pumps", solve=False)
    page, names = user.space.structure, user.problem.subsystem_names
    user.tab(user.space.editor, "Structure")
    user.choose(page.kind, "Bridge")
    assert structure_data(user.problem.structure) == {"bridge": names}
    user.choose(page.kind, "Series")
    for place in (0, 1, 2):
        user.click(
            page.tree.viewport(),
            page.tree.visualItemRect(page.items[place,]).center(),
            CONTROL if place else PLAIN,
        )
    page.group_button.menu().actions()[2].trigger()
    assert structure_data(user.problem.structure) == {
        "series": [{"k_of_n": {"k": 2, "of": names[:3]}}, *names[3:]]
    }
    user.choose(page.kind, "Paths")
    user.click(page.paths.buttons["add"])
    for line in (0, 1):
        corner = page.paths.view.visualRect(page.paths.view.model().index(line, line)).topLeft()
        user.click(page.paths.view.viewport(), corner + QPoint(10, 11))
    assert list(map(set, structure_data(user.problem.structure)["series"][0]["paths"])) == [
        {names[1], names[2]},
        {names[0], names[2]},
    ]
    user.solve()
    assert user.document.run.status == "optimal"
