"""Large networks: branch and bound on a convex relaxation."""
