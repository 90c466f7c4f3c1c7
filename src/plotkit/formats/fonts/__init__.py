"""Fonts: Hershey and SVG fonts, and TrueType and OpenType ones of outlines or single lines."""
