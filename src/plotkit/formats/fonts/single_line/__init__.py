"""TrueType and OpenType fonts whose letters are strokes, which those formats cannot say."""
