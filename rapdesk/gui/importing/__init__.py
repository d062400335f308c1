"""Bringing a parts list in."""
