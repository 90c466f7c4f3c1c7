"""The chaos game: its engine, the games that it plays, and spacing the dots."""
