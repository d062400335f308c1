"""Discrete-event simulation of a design. It shares no formula with the evaluator, and so checks it."""
