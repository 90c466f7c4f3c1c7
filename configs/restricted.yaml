# A restricted game: after the same corner twice, its neighbours are forbidden.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#1a1830"}
pens:
  pearl: {color: "#f3e6d8", width: 0.3mm}
layers:
  - name: star
    chaos:
      shape: pentagon
      ratio: 1/2
      forbid_after_repeat: [1, -1]
      points: 120000
output: {formats: [svg, png]}
