"""What can be edited, one kind of row a file: its fields, their words, and how each is read."""
