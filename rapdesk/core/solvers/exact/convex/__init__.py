"""Large structures that are no plain series: branch and bound on a convex relaxation."""
