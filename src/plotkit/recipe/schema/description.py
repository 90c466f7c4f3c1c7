"""Describe the schema as plain data, for the preview's controls and the reference page.

A key's caption is its name with spaces in it, unless `CAPTIONS` has a better one.
"""

from typing import Any, NamedTuple

from plotkit.recipe.schema.section import Parameter, Section, list_parameters


class Caption(NamedTuple):
    """What people see of a key, beside its control."""

    text: str
    unit: str = ""
    #: What it means to give no value.
    unset: str = "auto"


#: The captions, by the name of a section or of its base class, and then by the key.
CAPTIONS: dict[str, dict[str, Caption]] = {
    "Recipe": {"budget": Caption("Time limit", unset="none; try 45min")},
    "Page": {"size": Caption("Paper"), "color": Caption("Paper colour")},
    "Border": {
        "gap": Caption("Border, at a gap of", unset="none"),
        "weight": Caption("Border weight", unset="the pen's"),
        "pen": Caption("Border pen", unset="the first"),
    },
    "GridSpec": {
        "sweep": Caption("Repeat over", unset="none; try seed=1..9"),
        "gap": Caption("Between cells"),
        "caption": Caption("Caption", unset="none; try auto"),
        "caption_size": Caption("Caption height", unset="to suit"),
        "columns": Caption("Columns", unset="to suit"),
    },
    "PenSpec": {
        "color": Caption("Colour"),
        "refill": Caption("Refill after", unset="never; try 20m"),
    },
    "Plotter": {
        "model": Caption("Plotter", unset="my machine, if any"),
        "draw_speed": Caption("Drawing speed", "mm/s"),
        "travel_speed": Caption("Travel speed", "mm/s"),
        "bed_corner": Caption("Bed's corner"),
    },
    "Optimize": {
        "effort": Caption("Route search"),
        "fuse": Caption("Join touching dots"),
        "dedupe": Caption("Ink each line once"),
        "seam": Caption("Loops start"),
    },
    "Output": {
        "split": Caption("A file for each pen"),
        "merge_pens": Caption("One layer for each pen"),
        "registration": Caption("Registration marks"),
        "pause": Caption("Pause to change pens"),
        "gang": Caption("Several on a sheet of", unset="no"),
        "png": Caption("PNG"),
        "hpgl": Caption("HPGL"),
        "gcode": Caption("G-code"),
    },
    "Tile": {
        "size": Caption("Cut into pages of", unset="no"),
        "border": Caption("Border of a page"),
    },
    "Png": {"dpi": Caption("PNG detail", "dpi"), "travel": Caption("Show travel in the PNG")},
    "Hpgl": {"device": Caption("HPGL plotter"), "velocity": Caption("Pen speed", "cm/s")},
    "Gcode": {
        "profile": Caption("G-code machine"),
        "feed": Caption("Drawing speed", "mm/min"),
        "dwell": Caption("Servo wait", "s"),
        "servo": Caption("Servo, pen down"),
        "servo_up": Caption("Servo, pen up", unset="off"),
        "z_up": Caption("Z, pen up"),
        "z_down": Caption("Z, pen down"),
        "origin": Caption("Paper's corner", "x, y", unset="0, 0"),
        "start": Caption("Start code", unset="none"),
        "end": Caption("End code", unset="none"),
    },
    "Setup": {"pen_up": Caption("Pen up", "%"), "pen_down": Caption("Pen down", "%")},
    "LayerSpec": {
        "vpype": Caption("vpype effects", unset="none; try squiggles"),
        "knockout": Caption("Clear a gap below", unset="none"),
        "weight": Caption("Line weight", unset="the pen's"),
        "opaque": Caption("Hide what is below"),
        "unbroken": Caption("Keep the line whole"),
        "flip": Caption("Draw either way"),
    },
    "Place": {
        "x": Caption("Left"),
        "y": Caption("Top"),
        "rotate": Caption("Turn", "°"),
        "anchor": Caption("Sits at"),
    },
    "Region": {
        "shape": Caption("Cut to a shape", unset="none"),
        "text": Caption("Fill lettering", unset="none"),
        "font": Caption("Font", unset="sans"),
        "sitters": Caption("Sitters of", unset="none"),
        "rule": Caption("Read the file"),
        "fit": Caption("Size"),
        "colors": Caption("In its own colours"),
    },
    "Clip": {
        "text": Caption("Cut to lettering", unset="none"),
        "sitters": Caption("Cut to the sitters of", unset="none"),
        "gap": Caption("Gap", unset="none"),
    },
    "Curve": {
        "iterations": Caption("Iterations"),
        "round": Caption("Round corners"),
        "gap": Caption("Weave, with a gap of", unset="none"),
        "detail": Caption("Follow features"),
        "triangles": Caption("Show the triangles"),
        "min_iterations": Caption("Lightest iteration"),
    },
    "Stipple": {"points": Caption("Dots"), "stretch": Caption("Deepen shadows")},
    "Joining": {"join": Caption("Join near dots"), "join_distance": Caption("Join within")},
    "Engraving": {"smooth": Caption("Calm strokes"), "angle": Caption("Direction", "°")},
    "Engrave": {
        "trace": Caption("Trace a drawing"),
        "straight": Caption("Straight lines"),
        "cross": Caption("Crossed"),
        "outlines": Caption("With outlines"),
    },
    "Toned": {
        "image": Caption("Photo"),
        "expose": Caption("Light the faces"),
        "mask": Caption("Own cut-out", unset="none"),
        "touches": Caption("Corrections", unset="none"),
        "fade": Caption("Fade the edge", unset="none"),
        "gamma": Caption("Lighten"),
        "invert": Caption("Ink the light parts"),
        "separate": Caption("Colours"),
        "inks": Caption("Best pens only", unset="all"),
        "levels": Caption("Levels", unset="as it is"),
    },
    "ToneField": {
        "kind": Caption("Shading", unset="none"),
        "angle": Caption("Direction", "°"),
        "scale": Caption("Cloud size"),
        "outline": Caption("In its own outline"),
    },
    "Chaos": {
        "shape": Caption("Shape", unset="your own"),
        "approximate": Caption("Draw what plotkit can"),
        "ifs": Caption("From the file"),
        "flame": Caption("From the file"),
        "points": Caption("Dots"),
        "ratio": Caption("Jump"),
        "spacing": Caption("Least gap", unset="none"),
        "midpoints": Caption("Jump to midpoints"),
        "center": Caption("Jump to the centre"),
        "rotation": Caption("Twist", "°"),
        "lookback": Caption("Colour depth"),
        "shade": Caption("Spread dots evenly"),
        "compression": Caption("Flatten tones"),
    },
    "Mark": {
        "shape": Caption("Each dot is a"),
        "size": Caption("Dot size"),
        "fill": Caption("Fill each dot"),
        "smallest": Caption("Smallest dot", unset="same"),
    },
    "Text": {
        "lines": Caption("Words"),
        "template": Caption("Words"),
        "size": Caption("Letter height", unset="fit"),
        "wrap": Caption("Wrap long lines"),
        "shrink": Caption("Shrink to fit"),
        "strokes": Caption("Draw the font as"),
    },
    "Svg": {"fit": Caption("Fit its"), "pens": Caption("Draw with")},
    "Lines": {"fit": Caption("Fit its"), "dots": Caption("Points as dots")},
}
#: Words for the choices whose own names say too little. An entry such as "fit.none" is for one key.
_CHOICES = {
    "cmy": "cyan, magenta, yellow",
    "cmyk": "the same, with black",
    "pens": "mix my pens",
    "linear": "gradient",
    "radial": "from the middle",
    "noise": "clouds",
    "center": "centre",
    "layer": "this layer's pens",
    "own": "its own colours",
    "fit.box": "fit the box",
    "fit.none": "own size",
    "separate.none": "one ink",
    "auto": "automatic",
    "nearest": "nearest the pen",
    "painted": "as it looks",
    "nested": "by its outlines only",
    "single": "single lines",
    "open": "single lines, all open",
    "tap": "touch of the pen",
}


def name_choice(key: str, choice: str) -> str:
    return _CHOICES.get(f"{key}.{choice}", _CHOICES.get(choice, choice))


def find_caption(parameter: Parameter) -> Caption:
    known = (
        CAPTIONS.get(base.__name__, {}).get(parameter.name) for base in parameter.owner.__mro__
    )
    caption = next(filter(None, known), Caption(parameter.name.replace("_", " ").capitalize()))
    is_length = parameter.value is not None and parameter.value.kind in ("length", "extent")
    return caption._replace(unit="mm") if is_length and parameter.name != "refill" else caption


def describe_section(section: type[Section]) -> dict[str, dict[str, Any]]:
    """Describe each of a section's keys, and those of the sections within it."""
    described = {}
    for name, parameter in list_parameters(section).items():
        entry: dict[str, Any] = {"about": parameter.description, "required": parameter.required}
        label = find_caption(parameter)
        entry |= {"label": label.text, "unit": label.unit, "unset": label.unset}
        if value := parameter.value:
            entry |= {
                "kind": value.kind,
                "default": parameter.default,
                "choices": value.choices,
                "names": [name_choice(name, choice) for choice in value.choices],
                "auto": value.takes_auto,
                "limits": value.span,
                "slider": value.usual
                or ((value.low, value.high) if (value.high or 9) <= 1 else None),
                "list": bool(value.most),
            }
        elif parameter.section:
            entry |= {
                "keys": describe_section(parameter.section),
                "shorthand": parameter.section.shorthand,
                "optional": section.model_fields[name].default is None,
                "list": bool(parameter.container),
            }
        described[name] = entry
    return described
