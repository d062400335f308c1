"""Start-up, the main window and what it does with files."""
