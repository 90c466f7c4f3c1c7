"""SVG: reading any program's, and writing one for plotters."""
