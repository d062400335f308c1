"""Component tables: one row a component choice, as engineers keep them in spreadsheets."""
