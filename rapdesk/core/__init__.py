"""The model and its mathematics. No Qt and no files."""
