"""How sure a choice is: how far each input may be wrong before another design is better. See docs/margins.md."""
