# A portrait as one unbroken line.
# The picture is of the astronaut Eileen Collins, by NASA, in the public domain.
version: 2
page: {size: a4, margin: 14mm, color: "#fbf8f1"}
pens:
  ink: {color: "#14161c", width: 0.3mm}
layers:
  - name: portrait
    curve:
      image: astronaut.jpg   # relative to this recipe
      crop: [22%, 1%, 67%, 66%]
      detail: 1              # bend the line along eyes and lips
      round: 1
      levels: [0, 238]
      gamma: 1.15            # lighter mid-tones
output: {formats: [svg, png]}
