"""The exports that need drawing, and the export dialog."""
