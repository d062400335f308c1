from rapdesk.gui.canvas.panel import SchematicPanel as SchematicPanel
