"""The former home of `SensitivityPanel`."""

from rapdesk.gui.results.sensitivity.panel import SensitivityPanel as MarginsPanel

__all__ = ["MarginsPanel"]
