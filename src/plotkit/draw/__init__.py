"""Everything that plotkit draws, and how it is put together on the page."""
