"""Flames beside flam3-render, which is run as a black box; and how fast they are played."""

import os
import shutil
import subprocess
import time
from unittest.mock import patch

import numpy as np
from PIL import Image
from scipy.stats import spearmanr

from benchmarks.measuring import show
from plotkit.draw.chaos.flames import find_camera_frame, play
from plotkit.draw.chaos.variations import VARIATIONS
from plotkit.formats.flame import read_flame
from plotkit.geometry.randomness import Stream
from plotkit.recipe.schema.flame import FLAM3_NAMES, PARAMETER_OWNERS

CELLS = 45  # Of 4 mm, on 180 mm.
JUMPS = 500_000
#: Random flames leave many cells nearly bare, where with fewer flam3 disagrees with itself.
GENOME_JUMPS = 8_000_000
TARGET = 0.9
#: The variations of the paper, which come first among flam3's.
IN_PAPER = 49
#: Their defaults leave these no picture: a point, a line, rings of no width or a zero divisor.
NEED_PARAMETERS = {"perspective", "pdj", "rings2", "disc2", "parabola", "modulus", "mobius"}

PARAMETERS = {
    "blob": 'blob_low="0.3" blob_high="1.2" blob_waves="5"',
    "pdj": 'pdj_a="1.7" pdj_b="-2.1" pdj_c="0.9" pdj_d="2.6"',
    "fan2": 'fan2_x="0.6" fan2_y="0.4"',
    "rings2": 'rings2_val="0.55"',
    "perspective": 'perspective_angle="0.6" perspective_dist="1.8"',
    "julian": 'julian_power="3" julian_dist="-1.4"',
    "juliascope": 'juliascope_power="5" juliascope_dist="1.6"',
    "radial_blur": 'radial_blur_angle="0.7"',
    "pie": 'pie_slices="5" pie_rotation="0.5" pie_thickness="0.35"',
    "ngon": 'ngon_sides="4" ngon_power="1.5" ngon_circle="0.7" ngon_corners="1.3"',
    "curl": 'curl_c1="0.5" curl_c2="0.3"',
    "rectangles": 'rectangles_x="0.45" rectangles_y="0.7"',
    "disc2": 'disc2_rot="0.7" disc2_twist="0.9"',
    "super_shape": 'super_shape_m="5" super_shape_n1="0.8" super_shape_n2="1.7" '
    'super_shape_n3="0.6" super_shape_rnd="0.3" super_shape_holes="0.2"',
    "flower": 'flower_petals="3" flower_holes="-0.4"',
    "conic": 'conic_eccentricity="0.7" conic_holes="-0.9"',
    "parabola": 'parabola_height="1.8" parabola_width="-1.3"',
    "bent2": 'bent2_x="2.5" bent2_y="-1.6"',
    "bipolar": 'bipolar_shift="0.4"',
    "cell": 'cell_size="0.45"',
    "cpow": 'cpow_r="1.6" cpow_i="0.7" cpow_power="3"',
    "curve": 'curve_xamp="-0.8" curve_yamp="0.5" curve_xlength="0.4" curve_ylength="0.9"',
    "escher": 'escher_beta="1.1"',
    "lazysusan": 'lazysusan_x="0.3" lazysusan_y="-0.2" lazysusan_spin="2" '
    'lazysusan_twist="1.5" lazysusan_space="0.4"',
    "modulus": 'modulus_x="0.7" modulus_y="0.45"',
    "oscilloscope": 'oscilloscope_separation="0.5" oscilloscope_frequency="0.8" '
    'oscilloscope_amplitude="0.9" oscilloscope_damping="0.6"',
    "popcorn2": 'popcorn2_x="0.5" popcorn2_y="-0.3" popcorn2_c="1.8"',
    "separation": 'separation_x="0.6" separation_xinside="0.4" '
    'separation_y="0.3" separation_yinside="-0.2"',
    "split": 'split_xsize="0.8" split_ysize="1.3"',
    "splits": 'splits_x="0.4" splits_y="-0.25"',
    "stripes": 'stripes_space="0.5" stripes_warp="2.5"',
    "wedge": 'wedge_angle="0.8" wedge_hole="0.3" wedge_count="4" wedge_swirl="0.7"',
    "wedge_julia": 'wedge_julia_angle="0.6" wedge_julia_count="4" '
    'wedge_julia_power="3" wedge_julia_dist="1.7"',
    "wedge_sph": 'wedge_sph_angle="0.7" wedge_sph_hole="-0.2" '
    'wedge_sph_count="3" wedge_sph_swirl="0.5"',
    "whorl": 'whorl_inside="0.3" whorl_outside="0.6"',
    "waves2": 'waves2_scalex="0.4" waves2_scaley="-0.6" waves2_freqx="5" waves2_freqy="2.5"',
    "auger": 'auger_freq="4" auger_weight="0.6" auger_scale="0.7" auger_sym="0.5"',
    "flux": 'flux_spread="-0.8"',
    # Spelt as Apophysis spells them.
    "mobius": 'Re_A="0.9" Im_A="0.4" Re_B="-0.3" Im_B="0.2" '
    'Re_C="0.5" Im_C="-0.35" Re_D="0.8" Im_D="0.1"',
}

# A lopsided fractal, so that no mirror or turn of the right answer matches it.
BASE = """
<xform weight="0.5" color="0" linear="1" coefs="0.55 0.12 -0.1 0.5 -0.5 -0.35" {}/>
<xform weight="0.3" color="1" linear="1" coefs="0.45 -0.2 0.15 0.5 0.6 -0.2" {}/>
<xform weight="0.2" color="0.4" linear="1" coefs="0.4 0.05 0.2 0.45 0.1 0.6" {}/>
"""
PLAIN = BASE.format("", "", "")
COEFS = 'coefs="0.9 0.25 -0.35 0.8 0.45 0.6"'
CAMERA = 'center="0.1 -0.05" scale="12"'

FEATURES = {
    "post": (CAMERA, BASE.format('post="0.8 0.5 -0.3 1.1 0.2 -0.4"', "", "")),
    "final": (CAMERA, f'{PLAIN}<finalxform swirl="1" {COEFS} post="0 1 -1 0 0.2 0"/>'),
    "final's opacity": (CAMERA, f'{PLAIN}<finalxform swirl="1" {COEFS} opacity="0.3"/>'),
    "symmetry 3": (CAMERA, f'{PLAIN}<symmetry kind="3"/>'),
    "symmetry -1": (CAMERA, f'{PLAIN}<symmetry kind="-1"/>'),
    "symmetry -4": (CAMERA, f'<symmetry kind="-4"/>{PLAIN}'),
    "chaos": (CAMERA, BASE.format('chaos="0 1 3"', 'chaos="2 0"', 'chaos="1 0.2 0"')),
    "chaos after symmetry": (
        CAMERA,
        '<symmetry kind="2"/>' + BASE.format('chaos="0 0 3"', 'chaos="2 0"', 'chaos="0 1 0"'),
    ),
    "opacity": (CAMERA, BASE.format('opacity="0.3"', 'opacity="0.7"', "")),
    "plotmode": (CAMERA, BASE.format('plotmode="off"', "", "")),
    "solo": (f'{CAMERA} soloxform="1"', PLAIN),
    "camera": ('center="0.4 -0.3" scale="12" zoom="0.7" rotate="35"', PLAIN),
}


def flame_text(camera: str, xforms: str, jumps: int = JUMPS) -> str:
    """One pixel to a cell and no smoothing, so that brightness rises with density alone.

    The palette's green is constant, and its red is the colour coordinate.
    """
    palette = "".join(f'<color index="{i}" rgb="{i} 255 0"/>' for i in range(256))
    return (
        f'<flame size="{CELLS} {CELLS}" {camera} quality="{jumps // CELLS**2}" filter="0" '
        'supersample="1" estimator_radius="0" temporal_samples="1" gamma="3" brightness="1" '
        f'gamma_threshold="0" vibrancy="1" background="0 0 0">{xforms}{palette}</flame>'
    )


def rendered(text: str, seed: int = 1) -> np.ndarray:
    """flam3's picture in 16 bits, as (rows, columns, red and green)."""
    settings = {"out": "flame.png", "bpc": "16", "bits": "64", "nthreads": "1"}
    run_flam3("flam3-render", settings | {"isaac_seed": str(seed)}, text)
    # Pillow keeps one byte of each channel, so read the file once for each byte.
    halves = []
    for mode in ("RGBA;16B", "RGBA;16L"):
        with Image.open("flame.png") as image:
            image.tile = [(*tile[:3], mode) for tile in image.tile]
            halves.append(np.asarray(image, dtype=float)[..., :2])
    return 256 * halves[0] + halves[1]


def run_flam3(program: str, settings: dict, text: str = "") -> str:
    # flam3 reads its settings from the environment, so it gets no others.
    environment = {"PATH": os.environ["PATH"], **settings}
    return subprocess.run(
        [program], input=text, env=environment, text=True, capture_output=True, check=True
    ).stdout


def played(text: str, jumps: int = JUMPS) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's density and mean colour."""
    flame, _ = read_flame(text.encode(), "benchmark", None)
    left, top, right, bottom = find_camera_frame(flame)
    density, color = np.zeros((2, CELLS * CELLS))
    for samples in play(flame, Stream(1, "benchmark"), jumps):
        places = (samples.points - (left, top)) / (right - left, bottom - top) * CELLS
        inside = ((places >= 0) & (places < CELLS)).all(axis=1)
        cells = places[inside].astype(int) @ (1, CELLS)
        ink = np.ones(len(cells)) if samples.opacities is None else samples.opacities[inside]
        density += np.bincount(cells, ink, CELLS * CELLS)
        color += np.bincount(cells, ink * samples.colors[inside], CELLS * CELLS)
    return density, color / np.maximum(density, 1e-9)


def agreement(text: str, picture: np.ndarray | None = None, jumps: int = JUMPS) -> float:
    picture = rendered(text) if picture is None else picture
    return spearmanr(played(text, jumps)[0], picture[..., 1].ravel())[0]


def variation_text(name: str, parameters: str) -> str:
    """The variation alone makes the picture. Its weight is not 1, as some use it twice."""
    # An even square has no ranks but those of its noise, so it blurs the fractal instead.
    # And pre_blur draws nothing itself.
    fractal = {"square": 'linear="0.5"', "pre_blur": 'horseshoe="0.7"'}.get(name, "")
    final = f'<finalxform {name}="0.8" {fractal} {parameters} {COEFS}/>'
    scale = 22 if name in ("square", "pie", "sinusoidal", "bubble") else 15
    return flame_text(f'center="0.1 -0.05" scale="{scale}"', PLAIN + final)


def genomes(count: int, numbers: range) -> dict[str, str]:
    """Random flames of the variations with those numbers, each framed as flam3-genome framed it."""
    found = {}
    for seed in range(1, count + 1):
        settings = {"seed": str(seed), "isaac_seed": str(seed), "tries": "5"}
        text = run_flam3("flam3-genome", settings | {"use_vars": ",".join(map(str, numbers))})
        camera = read_flame(text.encode(), "genome", None)[0].camera
        kept = ("<xform", "<finalxform", "<symmetry")
        xforms = "".join(line for line in text.splitlines() if line.strip().startswith(kept))
        x, y = camera.center
        view = f'center="{x} {y}" scale="{CELLS / camera.width}"'
        found[f"seed {seed}"] = flame_text(view, xforms, GENOME_JUMPS)
    return found


def report(measure: str, scores: dict[str, float]) -> None:
    worst = min(scores, key=lambda name: np.nan_to_num(scores[name], nan=-1))
    missed = [name for name, score in scores.items() if not score >= TARGET]
    value = f"median {np.median(list(scores.values())):.3f}, lowest {scores[worst]:.3f} ({worst})"
    show(f"{measure} ({len(scores)})", value, f"≥ {TARGET}", not missed)
    for name in missed:
        show(f"  {name}", f"{scores[name]:.3f}")


def check_variations() -> None:
    texts = {name: variation_text(name, PARAMETERS.get(name, "")) for name in FLAM3_NAMES}
    pictures = {name: rendered(text) for name, text in texts.items()}
    scores = [(name, agreement(texts[name], pictures[name])) for name in FLAM3_NAMES]
    report("the paper's variations", dict(scores[:IN_PAPER]))
    report("flam3's other variations", dict(scores[IN_PAPER:]))

    owners = sorted(set(PARAMETER_OWNERS.values()) - NEED_PARAMETERS)
    report("default parameters", {name: agreement(variation_text(name, "")) for name in owners})

    swapped = {}
    for name, other in zip(FLAM3_NAMES, [*FLAM3_NAMES[1:], FLAM3_NAMES[0]], strict=True):
        with patch.dict(VARIATIONS, {name: _in_place_of(other)}):
            swapped[f"{other} for {name}"] = agreement(texts[name], pictures[name])
    best = max(swapped, key=lambda pair: np.nan_to_num(swapped[pair], nan=-1))
    value = f"highest {swapped[best]:.3f} ({best})"
    show("each with the next one's formula", value, f"< {TARGET}", swapped[best] < TARGET)


def _in_place_of(name: str):
    """A variation's formula, with the weight and the parameters that it is checked with."""
    formula = VARIATIONS[name]
    text = variation_text(name, PARAMETERS.get(name, ""))
    final = read_flame(text.encode(), "benchmark", None)[0].final
    stream = Stream(1, "swapped")
    return lambda inputs: formula(type(inputs)(inputs.x, inputs.y, final, stream))


def check_colors() -> None:
    xforms = BASE.format('color_speed="0.8"', 'symmetry="0.6"', "")
    final = '<finalxform linear="1" color="1" color_speed="0.2"/>'
    text = flame_text(CAMERA, f'{xforms}<symmetry kind="-2"/>{final}')
    red, green = rendered(text).reshape(-1, 2).T
    density, color = played(text)
    dense = density > 500
    error = np.abs(red[dense] / green[dense] - color[dense]).mean()
    show("colour coordinate, mean difference", f"{error:.4f}", "≤ 0.01", error <= 0.01)


def check_opacity() -> None:
    """Ranks hide how much fainter a transform gets, so match it with a rarer, opaque one."""
    spots = '<xform weight="{}" opacity="{}" linear="1" coefs="0 0 0 0 {} 0"/>'
    text = flame_text('center="0 0" scale="1"', spots.format(1, 0.5, -9) + spots.format(0.1, 1, 9))
    pictures = rendered(text.replace('brightness="1"', 'brightness="0.1"'))[..., 1].ravel()
    theirs, ours = (np.divide(*each[each > 0]) for each in (pictures, played(text)[0]))
    met = abs(theirs - 1) < 0.02 and abs(ours - 1) < 0.02
    show("opacity 0.5 over weight 0.1", f"{ours:.3f}; flam3 {theirs:.3f}", "1 ± 0.02", met)


def check_genomes(which: str, numbers: range) -> None:
    texts = genomes(20, numbers)
    scores = {name: agreement(text, jumps=GENOME_JUMPS) for name, text in texts.items()}
    report(f"flam3-genome's flames, of {which}", scores)
    for name, text in texts.items():
        if scores[name] < TARGET:
            one, other = (rendered(text, seed)[..., 1].ravel() for seed in (1, 2))
            show(f"  {name}, flam3 against itself", f"{spearmanr(one, other)[0]:.3f}")


def check_speed() -> None:
    text = flame_text(CAMERA, BASE.format('swirl="0.3"', 'julian="0.5"', 'spherical="0.2"'))
    flame, _ = read_flame(text.encode(), "benchmark", None)
    for jumps in (30_000, 4_000_000):
        start = time.process_time()
        for _ in play(flame, Stream(1, "benchmark"), jumps):
            pass
        show(f"{jumps:,} jumps", f"{time.process_time() - start:.3f} s")


def run() -> None:
    check_speed()
    if not (shutil.which("flam3-render") and shutil.which("flam3-genome")):
        print("  skipped the comparison with flam3: install Debian's flam3-utils")
        return
    check_variations()
    report("features", {name: agreement(flame_text(*parts)) for name, parts in FEATURES.items()})
    check_colors()
    check_opacity()
    check_genomes("the paper's", range(IN_PAPER))
    check_genomes("the others", range(IN_PAPER, len(FLAM3_NAMES)))
