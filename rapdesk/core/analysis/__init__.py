"""Questions asked of problems and designs, built on the solvers."""
