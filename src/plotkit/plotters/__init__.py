"""Machine profiles and plot-time estimates."""
