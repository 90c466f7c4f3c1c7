"""Fractal flames, after Draves and Reckase, "The Fractal Flame Algorithm"."""
