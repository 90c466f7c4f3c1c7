"""Other ways to write a character that a font lacks. Each says the same as what it replaces."""

import unicodedata

_PLAINER = dict.fromkeys("‘’ʻʼ′", "'") | dict.fromkeys("“”″", '"')
_PLAINER |= dict.fromkeys("\N{HYPHEN}\N{NON-BREAKING HYPHEN}\N{FIGURE DASH}–—―−", "-")
#: Unicode's kinds of variant that only differ in width or in being tied, as against ² or ½.
_SAME_SENSE = ("<compat>", "<noBreak>", "<wide>", "<narrow>")


def stand_in(character: str) -> str:
    """Give the character itself where there is no other way.

    >>> [stand_in(character) for character in "é–ﬁ…²中"]
    ['é', '-', 'fi', '...', '²', '中']
    """
    if character.isspace():
        return " "
    if character in _PLAINER:
        return _PLAINER[character]
    if unicodedata.decomposition(character[0]).startswith(_SAME_SENSE):
        return unicodedata.normalize("NFKC", character)
    return character
