"""What people call the keys, where that is not the key itself with spaces in it."""

from typing import NamedTuple

from plotkit.recipe.schema.section import Parameter


class Label(NamedTuple):
    text: str
    unit: str = ""
    #: What it means to give no value.
    unset: str = "auto"


#: By the class that declares the key, and then the key.
LABELS: dict[str, dict[str, Label]] = {
    "Recipe": {"budget": Label("Time limit", unset="none; try 45min")},
    "Page": {"size": Label("Paper"), "color": Label("Paper colour")},
    "Pen": {
        "color": Label("Colour"),
        "refill": Label("Refill after", unset="never; try 20m"),
    },
    "Plotter": {"model": Label("Plotter", unset="AxiDraw, any size")},
    "Optimize": {
        "effort": Label("Route search"),
        "fuse": Label("Join touching dots"),
        "dedupe": Label("Ink each line once"),
        "seam": Label("Loops start"),
    },
    "Output": {
        "split": Label("A file for each pen"),
        "merge_pens": Label("One layer for each pen"),
        "registration": Label("Registration marks"),
        "pause": Label("Pause to change pens"),
        "gang": Label("Several on a sheet of", unset="no"),
        "png": Label("PNG"),
        "hpgl": Label("HPGL"),
        "gcode": Label("G-code"),
    },
    "Tile": {
        "size": Label("Cut into pages of", unset="no"),
        "border": Label("Border of a page"),
    },
    "Png": {"dpi": Label("PNG detail", "dpi"), "travel": Label("Show travel in the PNG")},
    "Hpgl": {"device": Label("HPGL plotter"), "velocity": Label("Pen speed", "cm/s")},
    "Gcode": {
        "profile": Label("G-code machine"),
        "feed": Label("Drawing speed", "mm/min"),
        "dwell": Label("Servo wait", "s"),
    },
    "Layer": {
        "vpype": Label("vpype effects", unset="none; try squiggles"),
        "knockout": Label("Clear a gap below", unset="none"),
        "unbroken": Label("Keep the line whole"),
        "flip": Label("Draw either way"),
    },
    "Place": {"x": Label("Left"), "y": Label("Top"), "rotate": Label("Turn", "°")},
    "Region": {
        "shape": Label("Cut to a shape", unset="none"),
        "text": Label("Fill lettering", unset="none"),
        "font": Label("Font", unset="sans"),
    },
    "Clip": {"text": Label("Cut to lettering", unset="none")},
    "Curve": {
        "iterations": Label("Iterations"),
        "round": Label("Round corners"),
        "triangles": Label("Show the triangles"),
        "min_iterations": Label("Lightest iteration"),
    },
    "Stipple": {"points": Label("Dots"), "stretch": Label("Deepen shadows")},
    "Toned": {
        "image": Label("Photo"),
        "gamma": Label("Lighten"),
        "invert": Label("Ink the light parts"),
        "separate": Label("Colours", unset="one ink"),
        "inks": Label("Best pens only", unset="all"),
        "levels": Label("Levels", unset="as it is"),
    },
    "ToneField": {
        "kind": Label("Shading", unset="none"),
        "angle": Label("Direction", "°"),
        "scale": Label("Cloud size"),
    },
    "Chaos": {
        "shape": Label("Shape", unset="your own"),
        "ifs": Label("From the file"),
        "flame": Label("From the file"),
        "points": Label("Dots"),
        "ratio": Label("Jump"),
        "spacing": Label("Least gap", unset="none"),
        "midpoints": Label("Jump to midpoints"),
        "center": Label("Jump to the centre"),
        "rotation": Label("Twist", "°"),
        "lookback": Label("Colour depth"),
        "shade": Label("Spread dots evenly"),
        "compression": Label("Flatten tones"),
    },
    "Mark": {
        "shape": Label("Each dot is a"),
        "size": Label("Dot size"),
        "fill": Label("Fill each dot"),
        "smallest": Label("Smallest dot", unset="same"),
    },
    "Text": {
        "lines": Label("Words"),
        "template": Label("Words"),
        "size": Label("Letter height", unset="fit"),
    },
    "Svg": {"fit": Label("Fit its"), "pens": Label("Draw with")},
    "Lines": {"fit": Label("Fit its"), "dots": Label("Points as dots")},
}
#: The choices that need more than their own name.
CHOICES = {
    "cmy": "cyan, magenta, yellow",
    "cmyk": "the same, with black",
    "pens": "mix my pens",
    "linear": "gradient",
    "radial": "from the middle",
    "noise": "clouds",
    "center": "centre",
    "layer": "this layer's pens",
    "own": "its own colours",
    "none": "own size",
    "nearest": "nearest the pen",
    "tap": "touch of the pen",
}


def label_for(parameter: Parameter) -> Label:
    known = (LABELS.get(base.__name__, {}).get(parameter.name) for base in parameter.owner.__mro__)
    label = next(filter(None, known), Label(parameter.name.replace("_", " ").capitalize()))
    is_length = parameter.value is not None and parameter.value.kind in ("length", "extent")
    return label._replace(unit="mm") if is_length and parameter.name != "refill" else label
