"""Plotters: what they can do, how long they take, and their own languages."""
