"""A file's bytes as a header and rows of cells."""
