"""What a design review asks of a report, beyond its figures."""

from rapdesk.core.analysis.sensitivity import NEGLIGIBLE
from rapdesk.core.value import Probability, Text, Value


class Review(Value):
    """Free text, since each firm has its own way to write a revision or a date; and the share that is negligible."""

    author: Text = ""
    revision: Text = ""
    date: Text = ""
    reason: Text = ""
    negligible: Probability = NEGLIGIBLE  # of format version 3
