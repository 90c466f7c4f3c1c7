"""A list's table, with its messages worded for the page."""

from typing import Any

from plotkit.editing.lists import show_table
from plotkit.editing.source import Source
from plotkit.web.wording import word


def word_table(source: Source, file: str, choice: dict[str, Any]) -> dict[str, Any]:
    shown = show_table(source, file, choice)
    if review := shown["review"]:
        review["trouble"] = review["trouble"] and word(review["trouble"])["text"]
        for note in review["notes"].values():
            note[1] = word(note[1])["text"]
    return shown
