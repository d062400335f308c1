"""What a design review asks of a report, beyond its figures."""

from rapdesk.core.value import Text, Value


class Review(Value):
    """All free text, since each firm has its own way to write a revision or a date."""

    author: Text = ""
    revision: Text = ""
    date: Text = ""
    reason: Text = ""
