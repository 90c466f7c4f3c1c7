"""HPGL, for vintage plotters."""
