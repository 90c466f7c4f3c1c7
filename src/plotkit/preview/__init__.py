"""The live preview: a local page that edits a recipe and shows its sheet."""
