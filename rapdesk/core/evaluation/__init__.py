"""The formulas, each written once and vectorised over designs."""
