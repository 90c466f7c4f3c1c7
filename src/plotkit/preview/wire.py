"""What is sent to the page: sheets as arrays, and messages in the controls' words.

A binary reply is the length of a JSON header, the header, and then each layer's arrays. Every
number is little-endian.

A message is written once, with `errors.say`, which keeps its keys and fixes as parts. As a string
it has the command line's words. Here each key gets its control's name and each fix becomes edits,
so the page never has to parse a sentence.
"""

import base64
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any

from PIL import Image

from plotkit.drawing import Drawing, is_dark
from plotkit.errors import Aside, FileLine, Fix, Key, KeyPath, Message, Subject, get_message
from plotkit.machines.stats import measure_layer, time_arrivals
from plotkit.recipe.schema.description import find_caption, name_choice
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Parameter, find_parameter
from plotkit.sheet.export import Sheet


def pack_reply(header: dict[str, Any], *arrays: bytes) -> bytes:
    text = json.dumps(header).encode()
    text += b" " * (-len(text) % 4)  # Typed arrays must be aligned.
    return b"".join([len(text).to_bytes(4, "little"), text, *arrays])


def pack_drawing(header: dict[str, Any], drawing: Drawing, sheet: Sheet | None = None) -> bytes:
    """Pack each layer's points and offsets. With a sheet, add its figures and each point's time."""
    layers, arrays = [], []
    for index, layer in enumerate(drawing.layers):
        strokes = layer.strokes
        sizes = {"pointCount": len(strokes.points), "strokeCount": len(strokes)}
        layers.append(
            {"color": layer.pen.color, "width": layer.pen.width, "owner": layer.owner} | sizes
        )
        arrays += [strokes.points.astype("<f4").tobytes(), strokes.offsets.astype("<u4").tobytes()]
        if sheet:
            # A poster's figures are those of its tiles, but it is played back whole.
            figures = (
                measure_layer(layer, sheet.plotter.profile)
                if sheet.tiles
                else sheet.stats.layers[index]
            )
            layers[-1]["seconds"] = figures.seconds
            arrays.append(time_arrivals(strokes, sheet.plotter.profile).astype("<f4").tobytes())
    page = {"size": drawing.size, "paper": drawing.paper, "dark": is_dark(drawing.paper)}
    stats = {"stats": asdict(sheet.stats), "plotter": sheet.plotter.profile.name} if sheet else {}
    warnings = word_messages(drawing.warnings)
    return pack_reply({"warnings": warnings, "layers": layers} | page | stats | header, *arrays)


def encode_png(image: Image.Image) -> str:
    """Give a picture as a data URL. It stays on this machine, so speed matters more than size."""
    image.save(png := io.BytesIO(), "PNG", compress_level=1)
    return make_data_url(png.getvalue())


def make_data_url(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def describe_error(error: Exception, recipe: str | None = None) -> dict[str, Any]:
    """Word an error for the page. Its text is under `error`, beside its `key` and `fixes`."""
    worded = word_message(get_message(error), recipe=recipe)
    return {"error": worded.pop("text"), **worded}


def word_messages(messages: Iterable[str]) -> list[dict[str, Any]]:
    """Word the messages for the page, and leave out the asides."""
    return [word_message(message) for message in messages if not _is_aside(message)]


def word_message(
    message: str, edited: Sequence[KeyPath] = (), recipe: str | None = None
) -> dict[str, Any]:
    """Give a message's text, the key that it is about, and its fixes.

    A message that shows beside the `edited` controls does not name them. A message about a line of
    the file `recipe` gets that `line`. It names keys in place of controls, since the user mends it
    in the text.
    """
    parts = list(_flatten_parts(message))
    first = next((part for part in parts if isinstance(part, Subject)), Subject())
    origin = first.origin
    line = origin.number if isinstance(origin, FileLine) and origin.file == recipe else None
    text, fixes, subject = "", [], first
    for part in parts:
        if isinstance(part, Subject):
            subject = part if part.key else subject
            is_shown = part.origin and not part.is_in_recipe and not (line and part is first)
            opening = (
                part.origin if is_shown else "",
                part.typed if line else _name_subject(part, edited),
            )
            text += "".join(f"{words}: " for words in opening if words)
        elif isinstance(part, Key):
            _, parameter = _find_key(part.name, subject.key)
            text += _type_key(part) if line else _name_control(part, parameter)
            if isinstance(part, Fix) and (parameter or part.shown):
                label = _capitalize(part.shown or _describe_change(part, parameter))
                keys = filter(None, [part, part.also])
                edits = [
                    {"path": _find_key(x.name, subject.key)[0], "value": x.value} for x in keys
                ]
                fixes.append({"label": label, "edits": edits})
        elif not isinstance(part, Message):
            text += str(part)
    return {"text": text if line else _capitalize(text), "key": first.key, "fixes": fixes} | (
        {"line": line} if line else {}
    )


def _is_aside(message: str) -> bool:
    return any(isinstance(part, Aside) for part in _flatten_parts(message))


def _flatten_parts(part: object) -> Iterator[object]:
    """Give a message, and then all the parts within it."""
    yield part
    for inner in part.parts if isinstance(part, Message) else ():
        yield from _flatten_parts(inner)


def _name_subject(subject: Subject, edited: Sequence[KeyPath]) -> str:
    if not subject.typed or any(path[:2] == subject.key[:2] for path in edited):
        return ""
    if subject.layer:
        return f"layer {subject.layer!r}"
    parameter = find_parameter(Recipe, subject.key)
    return find_caption(parameter).text if parameter and parameter.value else subject.typed


def _find_key(name: str, within: KeyPath) -> tuple[KeyPath, Parameter | None]:
    """Find the nearest key of this name. A layer's style is no key, but an edit can set it."""
    if name == "style":
        return (*within[:2], "mark"), None
    steps = name.split(".")
    if steps[0] == "pens" and len(steps) == 2:  # It names no pen, so it is a key of any.
        steps.insert(1, "*")
    for depth in range(len(within), -1, -1):
        if parameter := find_parameter(Recipe, path := (*within[:depth], *steps)):
            return path, parameter
    return (), None


def _type_key(key: Key) -> str:
    """Write a key or a fix as it would be typed in the recipe."""
    if isinstance(key, Fix):
        return str(key) if key.shown else f"{key.verb} {key.in_yaml}".lstrip()
    return key.in_yaml


def _name_control(key: Key, parameter: Parameter | None) -> str:
    """Write a key or a fix with the name of its control."""
    if isinstance(key, Fix) and (key.shown or (key.verb and parameter)):
        action = key.shown or _describe_change(key, parameter)
        return _capitalize(action) if str(key)[0].isupper() else action
    if parameter is None:
        return str(key)
    label = f"“{find_caption(parameter).text}”"
    if key.value is None or key.value is True:
        return label
    return f"{label} off" if key.value is False else f"{label} at {_name_value(key, parameter)}"


def _describe_change(fix: Fix, parameter: Parameter | None) -> str:
    assert parameter is not None
    label = f"“{find_caption(parameter).text}”"
    if isinstance(fix.value, bool):
        return f"turn {'on' if fix.value else 'off'} {label}"
    return f"set {label} to {_name_value(fix, parameter)}"


def _name_value(key: Key, parameter: Parameter) -> str:
    value = str(key.value)
    if parameter.value and parameter.value.kind == "paper":
        return value.capitalize()
    return f"{name_choice(parameter.name, value)} {find_caption(parameter).unit}".rstrip()


def _capitalize(text: str) -> str:
    """Start with a capital letter, unless the first word is something like a file's name."""
    first = text.partition(" ")[0].rstrip(",:")
    return text[:1].upper() + text[1:] if first.replace("'", "").isalpha() else text
