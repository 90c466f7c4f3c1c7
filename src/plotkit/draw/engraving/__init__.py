"""From a grid of darkness to strokes that follow its folds. A pixel is as wide as the pen."""
