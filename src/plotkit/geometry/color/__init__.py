"""Colours, and how inks mix on paper. Channels are sRGB from 0 to 1, on the last axis."""
