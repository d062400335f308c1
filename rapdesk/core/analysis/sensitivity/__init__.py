"""Sensitivity analysis: what wrong data would do to a choice, one input at a time or all at once."""
