"""The lines and areas of single elements."""
