import ast
from pathlib import Path

import rapdesk.gui


def uses(function, attribute):
    return any(
        isinstance(node, ast.Attribute)
        and node.attr == attribute
        and ast.unparse(node.value).endswith("document")
        for node in ast.walk(function)
    )


def test_nothing_that_edits_starts_from_the_trial():
    editing = {
        f"{path.name}: {function.name}": uses(function, "problem")
        for path in Path(rapdesk.gui.__file__).parent.rglob("*.py")
        if ".edit(" in (source := path.read_text("utf-8"))
        for function in ast.walk(ast.parse(source))
        if isinstance(function, ast.FunctionDef) and uses(function, "edit")
    }
    assert len(editing) > 5
    assert [name for name, reads_trial in editing.items() if reads_trial] == []
