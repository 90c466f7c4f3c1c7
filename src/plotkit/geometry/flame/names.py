"""What flam3 calls the variations and their parameters. The schema reads it without NumPy."""

import math

#: In the order of flam3's numbers. The first 49 are the paper's, with `secant2` for `secant`.
FLAM3_NAMES = (
    *("linear", "sinusoidal", "spherical", "swirl", "horseshoe", "polar", "handkerchief"),
    *("heart", "disc", "spiral", "hyperbolic", "diamond", "ex", "julia", "bent", "waves"),
    *("fisheye", "popcorn", "exponential", "power", "cosine", "rings", "fan", "blob", "pdj"),
    *("fan2", "rings2", "eyefish", "bubble", "cylinder", "perspective", "noise", "julian"),
    *("juliascope", "blur", "gaussian_blur", "radial_blur", "pie", "ngon", "curl", "rectangles"),
    *("arch", "tangent", "square", "rays", "blade", "secant2", "twintrian", "cross", "disc2"),
    *("super_shape", "flower", "conic", "parabola", "bent2", "bipolar", "boarders", "butterfly"),
    *("cell", "cpow", "curve", "edisc", "elliptic", "escher", "foci", "lazysusan", "loonie"),
    *("pre_blur", "modulus", "oscilloscope", "polar2", "popcorn2", "scry", "separation", "split"),
    *("splits", "stripes", "wedge", "wedge_julia", "wedge_sph", "whorl", "waves2", "exp", "log"),
    *("sin", "cos", "tan", "sec", "csc", "cot", "sinh", "cosh", "tanh", "sech", "csch", "coth"),
    *("auger", "flux", "mobius"),
)
VARIATION_NAMES = (*FLAM3_NAMES, "secant", "spherical3d", "hemisphere", "pre_gaussian_blur")

#: These move the point that a transform's other variations are given, and add nothing to the sum.
PRE_VARIATIONS = ("pre_blur", "pre_gaussian_blur")

_DEFAULTS: dict[str, dict[str, float]] = {
    "blob": {"low": 0, "high": 1, "waves": 1},
    "pdj": {"a": 0, "b": 0, "c": 0, "d": 0},
    "fan2": {"x": 0, "y": 0},
    "rings2": {"val": 0},
    "perspective": {"angle": 0, "dist": 0},
    "julian": {"power": 1, "dist": 1},
    "juliascope": {"power": 1, "dist": 1},
    "radial_blur": {"angle": 0},
    "pie": {"slices": 6, "rotation": 0, "thickness": 0.5},
    "ngon": {"sides": 5, "power": 3, "circle": 1, "corners": 2},
    "curl": {"c1": 1, "c2": 0},
    "rectangles": {"x": 1, "y": 1},
    "disc2": {"rot": 0, "twist": 0},
    "super_shape": {"rnd": 0, "m": 0, "n1": 1, "n2": 1, "n3": 1, "holes": 0},
    "flower": {"petals": 0, "holes": 0},
    "conic": {"eccentricity": 1, "holes": 0},
    "parabola": {"height": 0, "width": 0},
    "bent2": {"x": 1, "y": 1},
    "bipolar": {"shift": 0},
    "cell": {"size": 1},
    "cpow": {"r": 1, "i": 0, "power": 1},
    "curve": {"xamp": 0, "yamp": 0, "xlength": 1, "ylength": 1},
    "escher": {"beta": 0},
    "lazysusan": {"x": 0, "y": 0, "spin": 0, "twist": 0, "space": 0},
    "modulus": {"x": 0, "y": 0},
    "oscilloscope": {"separation": 1, "frequency": math.pi, "amplitude": 1, "damping": 0},
    "popcorn2": {"x": 0, "y": 0, "c": 0},
    "separation": {"x": 0, "xinside": 0, "y": 0, "yinside": 0},
    "split": {"xsize": 0, "ysize": 0},
    "stripes": {"space": 0, "warp": 0},
    "wedge": {"angle": 0, "hole": 0, "count": 1, "swirl": 0},
    "wedge_julia": {"angle": 0, "count": 1, "power": 1, "dist": 0},
    "wedge_sph": {"angle": 0, "hole": 0, "count": 1, "swirl": 0},
    "whorl": {"inside": 0, "outside": 0},
    "waves2": {"scalex": 0, "scaley": 0, "freqx": 0, "freqy": 0},
    "auger": {"freq": 1, "weight": 0.5, "scale": 1, "sym": 0},
    "flux": {"spread": 0},
    "mobius": {f"{part}_{key}": 0 for key in "abcd" for part in ("re", "im")},
    # Apophysis adds the base, and JWildfire the mode and the shears. These defaults draw as flam3.
    "log": {"base": math.e},
    "elliptic": {"mode": 0},
    "splits": {"x": 0, "y": 0, "lshear": 0, "rshear": 0, "ushear": 0, "dshear": 0},
}

#: Each parameter, such as `julian_power`, with the value that it has unless given.
PARAMETER_DEFAULTS = {
    f"{variation}_{key}": float(default)
    for variation, defaults in _DEFAULTS.items()
    for key, default in defaults.items()
}

#: The variation that each parameter belongs to.
PARAMETER_OWNERS = {
    f"{variation}_{key}": variation for variation, keys in _DEFAULTS.items() for key in keys
}

#: The parameters that their variations divide by. Some are zero unless given.
_DIVISORS = (
    *("julian_power", "juliascope_power", "ngon_sides", "perspective_dist", "pie_slices"),
    *("cell_size", "cpow_power", "modulus_x", "modulus_y", "wedge_julia_power", "log_base"),
)
#: Any one of these will do.
_MOBIUS_DIVISOR = ("mobius_re_d", "mobius_im_d", "mobius_re_c", "mobius_im_c")


def zero_divisor(numbers: dict[str, float]) -> str | None:
    """Among a transform's weights and parameters, one that its variation cannot work with."""
    for name in _DIVISORS:
        in_use = numbers.get(PARAMETER_OWNERS[name])
        if in_use and numbers.get(name, PARAMETER_DEFAULTS[name]) == 0:
            return name
    if numbers.get("mobius") and not any(map(numbers.get, _MOBIUS_DIVISOR)):
        return _MOBIUS_DIVISOR[0]
    return None
