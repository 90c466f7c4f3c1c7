"""Making layers quick to plot without changing the picture."""
