"""The colour of inks that overlap by chance, as the previews draw them."""

from dataclasses import dataclass

import numpy as np

from plotkit.geometry.strokes import Numbers


@dataclass(frozen=True, eq=False)
class Inks:
    #: A row for each ink.
    colors: Numbers
    paper: Numbers
    #: Inks that show on dark paper add light where they overlap. Others take it away.
    adds_light: bool
    #: The largest share of the paper that each can cover.
    most: Numbers

    def __len__(self) -> int:
        return len(self.colors)

    def only(self, which: list[int]) -> "Inks":
        return Inks(self.colors[which], self.paper, self.adds_light, self.most[which])

    def mix(self, covers: Numbers) -> Numbers:
        """The mean colour where each ink covers this share of the paper."""
        colors, paper = self._as_filters(self.colors), self._as_filters(self.paper)
        passed, bare = np.ones(3), np.ones(1)
        for index, color in enumerate(colors):
            cover = covers[..., index, None]
            passed = passed * (1 - cover * (1 - color))
            bare = bare * (1 - cover)
        # Ink hides the paper, so the paper's colour counts only where it is bare.
        return self._as_filters(passed + (paper - 1) * bare)

    def overprints(self) -> Numbers:
        """A row for each set of inks, with 1 for those in it. Bit k of its number is ink k."""
        return (np.arange(1 << len(self))[:, None] >> np.arange(len(self)) & 1).astype(float)

    def _as_filters(self, colors: Numbers) -> Numbers:
        """Adding light is taking it away from the negative."""
        return 1 - colors if self.adds_light else colors
