"""One module for each format that plotkit reads or writes."""
