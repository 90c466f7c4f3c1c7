"""Values typed on the command line, in a control or in a table's cell."""

import re
from typing import Any

from plotkit.recipe.schema.section import located


def read_value(text: str, origin: str) -> Any:
    """A list or mapping in brackets, or else text as typed."""
    text = text.strip()
    # A name template, such as {seed}-print, also starts with a brace.
    if re.fullmatch(r"(?s)\[.*\]|\{.*: .*\}|\{\}|\".*\"|'.*'|null", text):
        from plotkit.recipe.yaml_text import read_documents  # Slow to load, and seldom needed.

        documents = read_documents(text, origin)
        return documents[0] if documents else None
    return located(text, origin)
