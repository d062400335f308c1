import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from rapdesk.core.errors import RapDeskError
from rapdesk.core.model.design import Kept
from rapdesk.files import project as project_module
from rapdesk.files.project import Project, load_project, project_bytes, project_from_data, save_project
from tests.builders import SAMPLES, problem, problem_data, random_problem, solved

SAMPLE = SAMPLES / "version-1.rapdesk"


def test_a_file_of_version_1_opens_whole():
    project = load_project(SAMPLE)
    assert json.loads(project_bytes(project)) == json.loads(SAMPLE.read_bytes())
    assert project.current_run.status == "optimal"
    assert project.current_run.designs[0].reliability == pytest.approx(
        solved(project.problem, project.locks).designs[0].reliability
    )
    assert [kept.baseline for kept in project.shortlist] == [True, False]


@pytest.mark.parametrize("seed", range(15))
def test_runs_and_shortlist_survive_saving(seed, tmp_path):
    generated = random_problem(seed)
    run = solved(generated)
    shortlist = tuple(Kept(name="冷却", design=each.design) for each in run.designs[:1])
    save_project(
        Project(generated, runs=(solved(problem()), run), shortlist=shortlist), tmp_path / "a.rapdesk"
    )
    again = load_project(tmp_path / "a.rapdesk")
    assert (again.problem, again.shortlist, len(again.runs)) == (generated, shortlist, 2)
    assert [each.design for each in again.current_run.designs] == [each.design for each in run.designs]


def test_a_problem_edited_in_the_file_does_not_keep_its_proof():
    assert project_from_data(json.loads(SAMPLE.read_bytes()) | {"mission_time": 5}).current_run is None


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_accepted(encoding, tmp_path):
    (tmp_path / "a.json").write_text(json.dumps(problem_data()), encoding=encoding)
    assert load_project(tmp_path / "a.json").problem == problem()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (SAMPLE.read_bytes()[:900], "line .*cut short"),
        (b"[" * 100_000, "nested"),
        (b'{"a": 1, "a": 2}', "twice"),
        (b"[]", "not a RapDesk"),
    ],
    ids=["truncated", "deep", "repeated", "list"],
)
def test_a_damaged_file_is_refused(content, words, tmp_path):
    (tmp_path / "a.json").write_bytes(content)
    with pytest.raises(RapDeskError, match=f"a.json: .*{words}"):
        load_project(tmp_path / "a.json")


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "a.json").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(RapDeskError, match="100 MB"):
        load_project(tmp_path / "a.json")


def test_old_runs_give_way_so_that_the_file_can_be_opened(tmp_path, monkeypatch):
    project = load_project(SAMPLE)
    monkeypatch.setattr(project_module, "MAX_FILE_BYTES", len(project_bytes(project)) - 1)
    assert save_project(project, tmp_path / "a.rapdesk") == 1
    assert len(load_project(tmp_path / "a.rapdesk").runs) == len(project.runs) - 1


JSON = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.sampled_from([0, 1, 2, 10**400, "cost", "cold", "\ud800", "series"])
    | st.text(max_size=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(
            st.sampled_from(["series", "paths", "k_of_n", "k", "of", "model", "\ud800"]), inner, max_size=2
        )
    ),
    max_leaves=5,
)


@given(st.data())
def test_any_project_is_read_or_refused(data):
    content = holder = json.loads(SAMPLE.read_bytes())
    while True:
        key = data.draw(st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder))))
        if not (isinstance(holder[key], dict | list) and holder[key] and data.draw(st.integers(0, 5))):
            break
        holder = holder[key]
    holder[key] = data.draw(JSON)
    try:
        project = project_from_data(content)
    except RapDeskError as error:
        assert str(error)
    else:
        assert project_from_data(json.loads(project_bytes(project))).problem == project.problem
