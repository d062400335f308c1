"""What the PDF report says, as blocks that `rapdesk.gui.exporting` sets on pages."""
