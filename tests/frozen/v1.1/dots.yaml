version: 1
page: {size: 160x80mm, margin: 0}
seed: 5
pens: {a: "#110000", b: "#220000", c: "#330000", d: "#440000", e: "#550000", f: "#660000", g: "#770000", h: "#880000"}
layers:
  - {name: invented, pen: a, chaos: {shape: icon, symmetry: 5, points: 150}, place: {width: 38, height: 38}}
  - {name: icon, pen: b, chaos: {coefficients: [-2.7, 5, 1.5, 1, 0], symmetry: 6, points: 150}, place: {x: 40, width: 38, height: 38}}
  - {name: file, pen: c, chaos: {flame: "spark.flame:spark", points: 150}, place: {x: 80, width: 38, height: 38}}
  - name: flame
    pen: d
    chaos:
      points: 150
      transforms:
        - {affine: [0.5, 0, 0, 0.5, 0, 0], variations: {linear: 1}, weight: 2, color: 0.2, color_speed: 0.4, opacity: 0.9}
        - {affine: [0.5, 0.1, 0, 0.5, 0.5, 0], variations: {sinusoidal: 1}, post: [1, 0, 0, 1, 0, 0.1], chaos: [1, 0.5, 1]}
        - {affine: [0.5, 0, 0, 0.5, 0, 0.5], variations: {linear: 1}}
      final: {affine: [1, 0, 0, 1, 0, 0], variations: {bubble: 1}}
    place: {x: 120, height: 38}
  - {name: fern, pen: e, chaos: {shape: fern, shade: true, compression: 0.5, points: 150}, place: {y: 40, width: 38}}
  - name: photo
    pen: f
    stipple: {image: hues.png, points: 150, gamma: 1.3, invert: true, stretch: false, mark: {shape: circle, size: 2, smallest: 1}}
    place: {x: 40, y: 40, width: 38}
  - {name: tone, pen: g, stipple: {tone: radial, fill: cutout.png, points: 150, mark: {shape: circle, size: 1}}, place: {x: 80, y: 40, width: 38}}
  - {name: game, pen: h, curve: {tone: {chaos: triangle}, iterations: 9}, place: {x: 120, y: 40}}
optimize: {fuse: false}
