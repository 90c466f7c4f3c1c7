"""Styles and their values, as a browser works them out."""
