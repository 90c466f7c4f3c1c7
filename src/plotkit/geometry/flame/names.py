"""What flam3 calls the variations and their parameters. The schema reads it without NumPy."""

#: In the paper's order. flam3 has `secant2` in place of the paper's `secant`; both are here.
VARIATION_NAMES = (
    *("linear", "sinusoidal", "spherical", "swirl", "horseshoe", "polar", "handkerchief"),
    *("heart", "disc", "spiral", "hyperbolic", "diamond", "ex", "julia", "bent", "waves"),
    *("fisheye", "popcorn", "exponential", "power", "cosine", "rings", "fan", "blob", "pdj"),
    *("fan2", "rings2", "eyefish", "bubble", "cylinder", "perspective", "noise", "julian"),
    *("juliascope", "blur", "gaussian_blur", "radial_blur", "pie", "ngon", "curl", "rectangles"),
    *("arch", "tangent", "square", "rays", "blade", "secant2", "twintrian", "cross", "secant"),
)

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
}

#: Each parameter, such as `julian_power`, with the value that it has unless given.
PARAMETER_DEFAULTS = {
    f"{variation}_{key}": float(default)
    for variation, defaults in _DEFAULTS.items()
    for key, default in defaults.items()
}

#: The variation that each parameter belongs to.
PARAMETER_OWNERS = {name: name.rpartition("_")[0] for name in PARAMETER_DEFAULTS}

#: The parameters that their variations divide by. `perspective_dist` is zero unless given.
_DIVISORS = ("julian_power", "juliascope_power", "ngon_sides", "perspective_dist", "pie_slices")


def zero_divisor(numbers: dict[str, float]) -> str | None:
    """Among a transform's weights and parameters, one that its variation cannot work with."""
    for name in _DIVISORS:
        in_use = numbers.get(PARAMETER_OWNERS[name])
        if in_use and numbers.get(name, PARAMETER_DEFAULTS[name]) == 0:
            return name
    return None
