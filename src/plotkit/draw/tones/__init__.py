"""How much of each pen's ink a place wants. Start with `tone`, which is what every mark is given.

- `image`: an image as a tone, in one ink or in several.
- `picture`: a layer's image, cropped and adjusted.
- `drawings`: telling a drawing from a photograph, lifting it off its paper, and sorting its ink.
- `mixing`: how much of each ink comes closest to a colour.
- `built_in` and `fields`: the tones that need no image.
- `grid`: the pixels on which marks are worked out.
- `match`: how well the ink that was drawn matches the picture.
"""
