"""The open document, the panels that follow it, and running jobs."""
