"""The Sierpiński curve: its outlines, their subdivision, and rounded corners."""
