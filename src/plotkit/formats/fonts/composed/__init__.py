"""Characters that a single-stroke font lacks, put together from those that it has."""
