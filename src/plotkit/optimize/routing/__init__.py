"""The search for a short route through strokes or dots."""
