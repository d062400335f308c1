"""The schematic pane: editing the design and drawing the structure."""
