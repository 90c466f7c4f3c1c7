# An edition of six: each seed invents another icon.
version: 2
page: {size: 210x210mm, margin: 14mm, color: "#fbf8f1"}
pens:
  ink: {color: "#1b3350", width: 0.3mm}
layers:
  - chaos: {shape: icon, points: 55000}
  - text: {template: "{index}/{count} · seed {seed}", size: 2.5mm, align: right}
    place: {y: 100%, height: 5mm}
sweep:
  seed: [6, 12, 16, 34, 37, 44]   # chosen from `seed: 1..48`
output:
  name: "{name}-{seed}"           # open index.html in the output folder to choose
