import pytest

from rapdesk.core.errors import RapDeskError
from rapdesk.text.drawing import missing_links, require_route
from tests.builders import problem, subsystem


def drawn(entries, exits, links):
    network = {"in": list(entries), "out": list(exits), "links": [list(link) for link in links.split()]}
    structure = {"network": network | {"blocks": {name: name for name in "abcd"}}}
    return problem(*map(subsystem, "abcd"), structure=structure, version=2)


def test_a_finished_drawing_lacks_nothing():
    assert missing_links(drawn("a", "d", "ab bc cd")) == missing_links(problem()) == []


@pytest.mark.parametrize(
    ("links", "says"),
    [
        ("ad", 'No route passes through "b" and "c"'),
        ("ab bd cd", 'from In to "c"'),
        ("ab bd ac", 'from "c" to Out'),
    ],
)
def test_each_loose_block_is_named_with_the_link_it_lacks(links, says):
    require_route(drawn("a", "d", links))
    (sentence,) = missing_links(drawn("a", "d", links))
    assert says in sentence


@pytest.mark.parametrize(("entries", "says"), [("a", '"a" and "b" to Out'), ("", "linked to In")])
def test_a_drawing_with_no_route_is_refused(entries, says):
    with pytest.raises(RapDeskError, match=says):
        require_route(drawn(entries, "d", "ab cd"))
