"""The search for a short tour through points."""
