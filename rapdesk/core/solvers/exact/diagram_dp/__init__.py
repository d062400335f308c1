"""Dynamic programming along a narrow decision diagram, for long networks such as ladders."""
