"""The results of earlier searches, from which a slider's move can often be answered at once."""

from collections import deque

from rapdesk.core.analysis.reuse import is_proved, settling
from rapdesk.core.model.problem import Problem
from rapdesk.core.solvers.result import Result
from rapdesk.gui.state.document import Document

_MOST_REMEMBERED = 12


class EarlierResults:
    """Those of the entered data and of trials on them. The document itself keeps only a trial's last run."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._entered: Problem | None = None
        self._latest_first: deque[Result] = deque(maxlen=_MOST_REMEMBERED)

    def add(self, result: Result, entered: Problem) -> None:
        """`entered` is the data on which the search began."""
        results = self._results()
        if entered is self._entered:
            if results and not is_proved(results[0]):
                results.popleft()
            results.appendleft(result)

    def latest(self) -> Result | None:
        return next((each for each in self._results() if each.locks == self._document.locks), None)

    def proof(self, problem: Problem) -> Result | None:
        """One from which the proved answer to a problem follows."""
        document = self._document
        return settling(dict.fromkeys([*self._results(), *document.runs]), problem, document.locks)

    def _results(self) -> deque[Result]:
        entered = self._document.entered
        if entered is not self._entered:
            self._entered = entered
            self._latest_first.clear()
            self._latest_first.extendleft(run for run in self._document.runs if run.problem == entered)
        return self._latest_first
