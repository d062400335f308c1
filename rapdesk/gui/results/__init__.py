"""The panels that show, explain and compare designs."""
