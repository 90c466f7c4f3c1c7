"""What a recipe may say. Each parameter is declared here, once."""
