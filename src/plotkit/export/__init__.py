"""A finished sheet's files: their names, places and content."""
