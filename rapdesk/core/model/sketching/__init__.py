"""A structure as blocks and links, which is how it is drawn and edited by hand."""
