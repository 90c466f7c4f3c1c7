"""Fonts: Hershey and SVG fonts of single strokes, and TrueType and OpenType outlines."""
