"""Running solvers and studies from the window."""
