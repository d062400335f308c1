"""A page that studies the selected design in the background, for as long as it is shown."""

from collections.abc import Iterator
from typing import Generic, TypeVar

from PySide6.QtGui import QHideEvent

from rapdesk.core.analysis.sensitivity.margins import Margins
from rapdesk.core.analysis.sensitivity.uncertainty import Uncertainty
from rapdesk.core.errors import RapDeskError
from rapdesk.core.evaluation.designs import Evaluation
from rapdesk.gui.state.document import Aspect, Document
from rapdesk.gui.state.jobs import Runner
from rapdesk.gui.state.panel import Panel
from rapdesk.gui.widgets.basics import Label

Study = TypeVar("Study", Margins, Uncertainty)
UNSOLVED = "Solve, to see how sure the choice is."


class StudyPage(Panel, Generic[Study]):
    """`has_news` says that the worker has set the study up. Until then, asking it anything would do that work here."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, Aspect.PROBLEM | Aspect.SELECTION | Aspect.LOCKS)
        self.study: Study | None = None
        self.has_news = False
        self.summary = Label(role="muted", wrap=True, scale=0.92)
        # Drawing more often would take as long as the study itself.
        self.runner = Runner(self, news_seconds=0.4)
        self.runner.progressed.connect(self._receive)
        self.runner.finished.connect(self._receive)
        self.runner.refused.connect(self._refuse)

    def begin(self, design: Evaluation) -> tuple[Study, Iterator[object]]:
        """A new study, and its work."""
        raise NotImplementedError

    def draw(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        design, study = self.document.selected, self.study
        is_current = (
            study is not None
            and design is not None
            and (study.design.design, study.locked) == (design.design, set(self.document.locks))
            and study.design.problem is design.problem
        )
        if not is_current:
            self._forget()
            if design is not None:
                self.study, work = self.begin(design)
                self.runner.start(work)
        self.draw()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        if self.runner.busy and not event.spontaneous():
            self._forget()
            self.invalidate()

    def _forget(self) -> None:
        self.runner.drop()
        self.study, self.has_news = None, False

    def _receive(self) -> None:
        self.has_news = True
        self.draw()

    def _refuse(self, error: RapDeskError) -> None:
        self.draw()
        self.summary.say(str(error))
