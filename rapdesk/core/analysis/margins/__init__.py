"""Sensitivity analysis: how far each input may be wrong before another design is better."""
