"""Portraits: finding the people and pets in a photo, and preparing it as a portraitist would.

- `choices` settles a layer's `background`, `crop` and `expose`. Start there.
- `weights` fetches the small vision model, and `model` runs it to describe each patch of a photo.
- `looks` reads figures and faces from those descriptions, and `people` decides who is a sitter.
- `hair` follows full or long hair out from the head.
- `finding` makes a `Survey` of them, and `store` keeps it in the user's cache.
- `survey` is that result. A recipe records it as text, so that it redraws without the model.
- `framing` chooses the crop, `edges` finds the true outline, and `masks` takes the user's own.
- `portrait` holds the sitters within a crop, and `placed` lays them on a mark's pixels.
- `lights` finds the teeth and the whites of eyes, which the marks leave bare.
- `exposure` lights the faces, lightens the clothes and fades the bust.

A portrait reaches the marks as a picture like any other, by `tones/picture.py`.
"""
