"""Repaired subsystems in the long run, with a file for each Markov chain."""
