"""Designs written out as CSV, JSON and XLSX."""
