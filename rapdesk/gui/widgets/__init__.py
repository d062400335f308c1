"""Building blocks shared by the panels."""
