"""The release number, kept apart so that any module can read it."""

__version__ = "1.2.0"
