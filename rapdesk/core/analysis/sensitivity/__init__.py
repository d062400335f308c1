"""Sensitivity analysis: what wrong data would do to a choice, one input at a time or all at once."""

# The share of the goal that is not worth a warning, unless the user says otherwise.
NEGLIGIBLE = 0.01
