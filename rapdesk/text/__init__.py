"""Quantities read and written, and names and figures as people see them."""
