"""What a tone is drawn with. Each mark is a module with a `plan`, named as its key in a layer."""
