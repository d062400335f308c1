from PySide6.QtCore import Qt


def test_each_design_says_what_it_is_made_of_or_how_it_differs(user):
    user.open_example("four-stages")
    table = user.space.tradeoffs.table
    user.click_cell(table.view, 1, 1)
    assert [table.model.note_at(line) for line in range(3)] == [
        "S1 +1",
        "3 × C1, 3 × C1, 4 × C1, 3 × C1",
        "S3 −1",
    ]
    user.click_cell(table.view, 2, 1)
    assert table.model.note_at(0) == "S1 +1; S3 +1"
    first = table.model.index(0, 0)
    assert "S1: 4 × C1, active  (selected: 3 × C1, active)" in first.data(Qt.ItemDataRole.ToolTipRole)
    exact = f"Reliability {user.document.run.designs[0].reliability:.15g}"
    assert exact in first.siblingAtColumn(1).data(Qt.ItemDataRole.ToolTipRole)
