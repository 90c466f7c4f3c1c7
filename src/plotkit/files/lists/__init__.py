"""Lists of names and values, as spreadsheets save them."""
