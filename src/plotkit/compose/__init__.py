"""What is done to layers of any kind: placing, tones and masks."""
