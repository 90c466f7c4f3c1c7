"""From a grid of darkness to evenly spread dots."""
