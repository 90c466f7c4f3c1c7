version: 1
page: {size: 60x60mm, margin: 0, color: black}
pens: {chalk: {color: white, width: 0.6}}
layers:
  - curve: {image: face.png, shape: square}
