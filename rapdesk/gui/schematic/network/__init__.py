"""Placing the blocks of a network and routing its links, on a grid of whole cells and without Qt."""
