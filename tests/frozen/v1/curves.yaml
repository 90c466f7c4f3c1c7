version: 1
page: {size: a5, landscape: true, margin: 1cm, color: ivory}
seed: 7
plotter: {model: nextdraw-8511, lift_time: 0.1}
pens:
  pine: {color: forestgreen, width: 0.8mm}
  ruby: {color: "#b3202c", width: 0.5mm, refill: 0.7m}
layers:
  - {name: lace, pen: [ruby, pine], curve: {iterations: [2, 5], round: 0.5, triangles: true}, place: {width: 30%, height: 50%}}
  - {name: photo, curve: {image: ramp.png, gamma: 1.2}, place: {x: 33%, width: 20, height: 50%}}
  - {name: inks, curve: {image: ramp.png, separate: cmyk, iterations: 6, shape: triangle}, place: {x: 46%, width: 35, height: 50%}}
  - {name: cloud, curve: {shape: circle, tone: noise, iterations: 6, min_iterations: 2, invert: true}, place: {x: 66%, height: 50%}}
  - {name: cut, curve: {shape: 5, iterations: 5}, clip: circle, place: {y: 52%, width: 30%, rotate: 10}}
  - {name: words, text: {lines: [Plot, kit], font: scripts, size: 9, align: right}, knockout: 1mm, place: {y: 52%, width: 30%}}
  - {name: wobble, curve: 2, vpype: squiggles -a 1mm -p 9mm -q 2mm, place: {x: 33%, y: 52%, width: 30%}}
  - {name: logo, svg: logo.svg, flip: false, place: {x: 66%, y: 52%}}
optimize: {effort: fast, seam: random}
output: {registration: true, pause: true}
