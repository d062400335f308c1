"""Problems in which the reliability of a unit is chosen too. docs/developer/searches.md says why the bounds hold."""
