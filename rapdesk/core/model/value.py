"""Moved to rapdesk.core.value."""

from rapdesk.core.value import *  # noqa: F403
