"""The Sierpiński curve."""
