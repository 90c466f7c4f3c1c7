"""Portraits: finding the people and pets in a photo, and preparing it as a portraitist would.

- `model` fetches and runs the small vision model, which describes each patch of a photo.
- `finding` turns those descriptions into a `Survey` of the sitters.
- `survey` is that result. A recipe records it as text, so that it redraws without the model.
- `portrait` frames the sitters, and cuts them out along their true edge.
- `choices` settles a layer's `background`, `crop` and `expose`.
- `exposure` lights the faces, lightens the clothes and fades the bust.

A portrait reaches the marks as a picture like any other, by `tones/picture.py`.
"""
