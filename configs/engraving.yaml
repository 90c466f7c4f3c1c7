# A portrait, engraved on a card.
# The picture is of the astronaut Eileen Collins, by NASA, in the public domain.
version: 2
page: {size: 120x148mm, margin: 14mm, color: "#fbf8f1"}
pens:
  ink: {color: "#241a16", width: 0.25mm}
layers:
  - name: portrait
    engrave:
      image: astronaut.jpg
      crop: [17%, 1%, 77%, 62%]    # close, so that the face gets most of the strokes
output: {formats: [svg, png]}
