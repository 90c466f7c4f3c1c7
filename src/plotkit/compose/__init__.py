"""From a recipe to layers on the page."""
