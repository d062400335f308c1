"""One goal on a large network: branch and bound on a convex relaxation."""
