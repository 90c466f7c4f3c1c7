# A pentagon whose copies just touch, with a pen for each.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  gold: {color: "#dd9f26"}
  coral: {color: "#d9573b"}
  wine: {color: "#8c2346"}
  navy: {color: "#24386b"}
  teal: {color: "#27848a"}
layers:
  - name: pentagon
    pen: [gold, coral, wine, navy, teal]   # chosen by the vertex last jumped to
    chaos: {shape: pentagon, points: 110000}
output: {formats: [svg, png]}
