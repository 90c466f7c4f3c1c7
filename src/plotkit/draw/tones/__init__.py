"""How much of each pen's ink a place wants. Start with `tone`, which every mark is given.
It also has the gradients and clouds. A chaos game's tone is in `draw/chaos/`.

- `image`: an image as a tone, in one ink or in several.
- `picture`: a layer's image, cropped and adjusted.
- `drawings`: telling a drawing from a photograph, lifting it off its paper, and sorting its ink.
- `mixing`: how much of each ink comes closest to a colour.
- `grid`: the pixels on which marks are worked out.
- `match`: how well the ink that was drawn matches the picture.
"""
