import pytest

from tests.cases import example_path


@pytest.mark.parametrize("command", ["solve", "margins"])
@pytest.mark.parametrize(("fault", "words"), [(MemoryError, "out of memory"), (KeyError, "KeyError")])
def test_a_crash_does_not_exit_as_if_no_design_were_feasible(run, monkeypatch, command, fault, words):
    def fail(*_):
        raise fault

    monkeypatch.setattr("rapdesk.core.solvers.running.Run.result", fail)
    status, out, error = run(command, example_path("four-stages"))
    assert (status, out, words in error) == (3, "", True)
