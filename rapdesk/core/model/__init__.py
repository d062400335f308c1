"""Frozen, validated values: problems and designs."""
