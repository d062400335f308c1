"""Background work: a generator iterated in a QThread, which can be stopped between any two steps."""

import time
from collections.abc import Callable, Iterator
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from rapdesk.core.errors import RapDeskError
from rapdesk.gui.widgets.turns import begin_drawing, finish_layout, rest

_NEWS_SECONDS = 0.12
# Most answers for a slider are ready within this time, and a rest would only delay them.
_SPRINT_SECONDS = 0.05
# A QThread destroyed while it runs aborts the process, so every one is held here until it has ended.
_ALIVE: set["_Job"] = set()


def finish_jobs(owner: QObject) -> None:
    """Drop the work of every runner under `owner`, and wait until no dropped thread is left."""
    for runner in owner.findChildren(Runner):
        runner.drop()
    for job in _ALIVE:
        if job.stopping:
            job.wait()


class _Job(QThread):
    news = Signal(object, object)
    ended = Signal(object)

    def __init__(self, work: Iterator[Any], digest: Callable[[Any], Any], news_seconds: float) -> None:
        super().__init__()
        self._work, self._digest = work, digest
        self._news_seconds = news_seconds
        self.stopping = self.unread = self.completed = False
        self.outcome: Any = None
        self.error: Exception | None = None

    def run(self) -> None:
        started = time.perf_counter()
        # The first news is awaited most, so it comes sooner and at shorter intervals.
        due = started + self._news_seconds / 2
        try:
            while not self.stopping:
                self.outcome = next(self._work)
                # Waiting for the window to read each piece of news keeps a slow plot from piling them up.
                if time.perf_counter() > due and not self.unread:
                    self.unread = True
                    self.news.emit(self, self._digest(self.outcome))
                    now = time.perf_counter()
                    due = now + min(self._news_seconds, (now - started) / 3)
                if time.perf_counter() - started > _SPRINT_SECONDS and not self.stopping:
                    rest()
        except StopIteration as end:
            self.outcome, self.completed = self.outcome if end.value is None else end.value, True
        except Exception as error:
            self.error = error
        self._work, self.stopping = iter(()), True
        self.ended.emit(self)


class Runner(QObject):
    """Runs one job at a time; a new one drops the last.

    `finished` gives the generator's return value, or else what it yielded last, and whether it ran to its
    end. `refused` gives a RapDeskError. Any other error is raised again in the window's thread.
    """

    progressed = Signal(object)
    finished = Signal(object, bool)
    refused = Signal(object)
    busy_changed = Signal(bool)

    def __init__(self, parent: QObject, news_seconds: float = _NEWS_SECONDS) -> None:
        super().__init__(parent)
        self._news_seconds = news_seconds
        self._job: _Job | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def start(self, work: Iterator[Any], digest: Callable[[Any], Any] = lambda news: news) -> None:
        """`digest` turns a yielded value into news for `progressed`, in the worker's thread."""
        self.stop()
        _ALIVE.difference_update([job for job in _ALIVE if job.isFinished() and job.wait()])
        was_busy, self._job = self.busy, _Job(work, digest, self._news_seconds)
        _ALIVE.add(self._job)
        self._job.news.connect(self._read)
        self._job.ended.connect(self._end)
        self._job.start()
        if not was_busy:
            self.busy_changed.emit(True)

    def stop(self) -> None:
        if self._job is not None:
            self._job.stopping = True

    def drop(self, wait: bool = False) -> None:
        """Stop, and hear no more of the job."""
        self.stop()
        job, self._job = self._job, None
        if job is not None:
            if wait:
                job.wait()
            self.busy_changed.emit(False)

    def _read(self, job: _Job, news: Any) -> None:
        if job is self._job:
            self.progressed.emit(news)
            finish_layout()
            begin_drawing()
        job.unread = False

    def _end(self, job: _Job) -> None:
        if job is not self._job:
            return
        self._job = None
        if job.error is None:
            self.finished.emit(job.outcome, job.completed)
        elif isinstance(job.error, RapDeskError):
            self.refused.emit(job.error)
        if not self.busy:
            self.busy_changed.emit(False)
        finish_layout()
        if job.error is not None and not isinstance(job.error, RapDeskError):
            raise job.error
