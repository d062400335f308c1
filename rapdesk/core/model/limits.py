"""Moved to rapdesk.core.limits."""

from rapdesk.core.limits import *  # noqa: F403
