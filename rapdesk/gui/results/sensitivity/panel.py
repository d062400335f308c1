"""The two ways to ask what wrong data would do: all at once, and one input at a time."""

from PySide6.QtWidgets import QTabWidget

from rapdesk.gui.results.sensitivity.margins import MarginsPage
from rapdesk.gui.results.sensitivity.uncertainty import UncertaintyPage
from rapdesk.gui.state.document import Document


class SensitivityPanel(QTabWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.uncertainty, self.margins = UncertaintyPage(document), MarginsPage(document)
        self.addTab(self.uncertainty, "All failure rates at once")
        self.addTab(self.margins, "One input at a time")
        self.tabBar().setAccessibleName("Kind of sensitivity analysis")
        self.setTabToolTip(0, "Uncertainty analysis by Monte Carlo draws")
        self.setTabToolTip(1, "Sensitivity analysis: margins, and a tornado chart")
