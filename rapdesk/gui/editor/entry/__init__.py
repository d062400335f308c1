"""Spreadsheets and forms over any rows of the problem, which keep an entry that is refused."""
