"""A table's rows as parts, with their figures in the system's units."""
