"""The public functions that work on arrays and vpype documents, without a sheet."""
