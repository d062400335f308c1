"""The reliability block diagram."""
