version: 1
page: {size: 180x120mm, margin: 0}
seed: 2
optimize: {fuse: false}
layers:
  - name: auger
    place: {x: 1, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: &gasket
        - {affine: [0.5, 0, 0, 0.5, -0.7, -0.5]}
        - {affine: [0.5, 0, 0, 0.5, 0.8, -0.4]}
        - {affine: [0.5, 0, 0, 0.5, 0.1, 0.7]}
      final: {variations: {auger: 0.8, auger_freq: 0.7, auger_weight: 1.3, auger_scale: 0.4, auger_sym: 2}}
  - name: bent2
    place: {x: 21, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {bent2: 0.8, bent2_x: 0.7, bent2_y: 1.3}}
  - name: bipolar
    place: {x: 41, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {bipolar: 0.8, bipolar_shift: 0.7}}
  - name: boarders
    place: {x: 61, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {boarders: 0.8}}
  - name: butterfly
    place: {x: 81, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {butterfly: 0.8}}
  - name: cell
    place: {x: 101, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {cell: 0.8, cell_size: 0.7}}
  - name: conic
    place: {x: 121, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {conic: 0.8, conic_eccentricity: 0.7, conic_holes: 1.3}}
  - name: cos
    place: {x: 141, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {cos: 0.8}}
  - name: cosh
    place: {x: 161, y: 1, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {cosh: 0.8}}
  - name: cot
    place: {x: 1, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {cot: 0.8}}
  - name: coth
    place: {x: 21, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {coth: 0.8}}
  - name: cpow
    place: {x: 41, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {cpow: 0.8, cpow_r: 0.7, cpow_i: 1.3, cpow_power: 0.4}}
  - name: csc
    place: {x: 61, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {csc: 0.8}}
  - name: csch
    place: {x: 81, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {csch: 0.8}}
  - name: curve
    place: {x: 101, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {curve: 0.8, curve_xamp: 0.7, curve_yamp: 1.3, curve_xlength: 0.4, curve_ylength: 2}}
  - name: disc2
    place: {x: 121, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {disc2: 0.8, disc2_rot: 0.7, disc2_twist: 1.3}}
  - name: edisc
    place: {x: 141, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {edisc: 0.8}}
  - name: elliptic
    place: {x: 161, y: 21, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {elliptic: 0.8, elliptic_mode: 0.7}}
  - name: escher
    place: {x: 1, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {escher: 0.8, escher_beta: 0.7}}
  - name: exp
    place: {x: 21, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {exp: 0.8}}
  - name: flower
    place: {x: 41, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {flower: 0.8, flower_petals: 0.7, flower_holes: 1.3}}
  - name: flux
    place: {x: 61, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {flux: 0.8, flux_spread: 0.7}}
  - name: foci
    place: {x: 81, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {foci: 0.8}}
  - name: hemisphere
    place: {x: 101, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {hemisphere: 0.8}}
  - name: lazysusan
    place: {x: 121, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {lazysusan: 0.8, lazysusan_x: 0.7, lazysusan_y: 1.3, lazysusan_spin: 0.4, lazysusan_twist: 2, lazysusan_space: 0.9}}
  - name: log
    place: {x: 141, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {log: 0.8, log_base: 0.7}}
  - name: loonie
    place: {x: 161, y: 41, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {loonie: 0.8}}
  - name: mobius
    place: {x: 1, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {mobius: 0.8, mobius_re_a: 0.7, mobius_im_a: 1.3, mobius_re_b: 0.4, mobius_im_b: 2, mobius_re_c: 0.9, mobius_im_c: 0.3, mobius_re_d: 1.1, mobius_im_d: 0.6}}
  - name: modulus
    place: {x: 21, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {modulus: 0.8, modulus_x: 0.7, modulus_y: 1.3}}
  - name: oscilloscope
    place: {x: 41, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {oscilloscope: 0.8, oscilloscope_separation: 0.7, oscilloscope_frequency: 1.3, oscilloscope_amplitude: 0.4, oscilloscope_damping: 2}}
  - name: parabola
    place: {x: 61, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {parabola: 0.8, parabola_height: 0.7, parabola_width: 1.3}}
  - name: polar2
    place: {x: 81, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {polar2: 0.8}}
  - name: popcorn2
    place: {x: 101, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {popcorn2: 0.8, popcorn2_x: 0.7, popcorn2_y: 1.3, popcorn2_c: 0.4}}
  - name: pre_blur
    place: {x: 121, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {pre_blur: 0.3, linear: 1}}
  - name: pre_gaussian_blur
    place: {x: 141, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {pre_gaussian_blur: 0.3, linear: 1}}
  - name: scry
    place: {x: 161, y: 61, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {scry: 0.8}}
  - name: sec
    place: {x: 1, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {sec: 0.8}}
  - name: sech
    place: {x: 21, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {sech: 0.8}}
  - name: separation
    place: {x: 41, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {separation: 0.8, separation_x: 0.7, separation_xinside: 1.3, separation_y: 0.4, separation_yinside: 2}}
  - name: sin
    place: {x: 61, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {sin: 0.8}}
  - name: sinh
    place: {x: 81, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {sinh: 0.8}}
  - name: spherical3d
    place: {x: 101, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {spherical3d: 0.8}}
  - name: split
    place: {x: 121, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {split: 0.8, split_xsize: 0.7, split_ysize: 1.3}}
  - name: splits
    place: {x: 141, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {splits: 0.8, splits_x: 0.7, splits_y: 1.3, splits_lshear: 0.4, splits_rshear: 2, splits_ushear: 0.9, splits_dshear: 0.3}}
  - name: stripes
    place: {x: 161, y: 81, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {stripes: 0.8, stripes_space: 0.7, stripes_warp: 1.3}}
  - name: super_shape
    place: {x: 1, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {super_shape: 0.8, super_shape_rnd: 0.7, super_shape_m: 1.3, super_shape_n1: 0.4, super_shape_n2: 2, super_shape_n3: 0.9, super_shape_holes: 0.3}}
  - name: tan
    place: {x: 21, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {tan: 0.8}}
  - name: tanh
    place: {x: 41, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {tanh: 0.8}}
  - name: waves2
    place: {x: 61, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {waves2: 0.8, waves2_scalex: 0.7, waves2_scaley: 1.3, waves2_freqx: 0.4, waves2_freqy: 2}}
  - name: wedge
    place: {x: 81, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {wedge: 0.8, wedge_angle: 0.7, wedge_hole: 1.3, wedge_count: 0.4, wedge_swirl: 2}}
  - name: wedge_julia
    place: {x: 101, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {wedge_julia: 0.8, wedge_julia_angle: 0.7, wedge_julia_count: 1.3, wedge_julia_power: 0.4, wedge_julia_dist: 2}}
  - name: wedge_sph
    place: {x: 121, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {wedge_sph: 0.8, wedge_sph_angle: 0.7, wedge_sph_hole: 1.3, wedge_sph_count: 0.4, wedge_sph_swirl: 2}}
  - name: whorl
    place: {x: 141, y: 101, width: 18, height: 18}
    chaos:
      points: 30
      shade: false
      transforms: *gasket
      final: {variations: {whorl: 0.8, whorl_inside: 0.7, whorl_outside: 1.3}}
