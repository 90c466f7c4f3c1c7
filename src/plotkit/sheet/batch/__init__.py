"""Many sheets in one run: planned first, drawn in parallel, and resumable."""
