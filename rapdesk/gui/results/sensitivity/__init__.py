"""How sure the selected design is."""
