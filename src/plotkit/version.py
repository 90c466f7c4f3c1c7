"""The release number, kept apart so that any module can read it."""

__version__ = "2.0.0"
