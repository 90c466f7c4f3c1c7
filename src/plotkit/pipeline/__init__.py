"""The one road to a finished sheet, from a recipe or from another program's SVG."""
