"""Reading recipes from YAML, SVG and Python. `schema` says what they may hold."""
