"""Choosing one flame of a file, and putting it together from its tags."""

import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

from plotkit.errors import Fix, InputError, quote, say, suggest
from plotkit.formats import ifs
from plotkit.formats.flame.model import Camera, Flame, Transform, list_symmetry_transforms
from plotkit.formats.flame.tags import FlameEntry, Tag, read_entries
from plotkit.formats.flame.xforms import (
    list_undrawn_maps,
    list_undrawn_variations,
    read_transform,
    refuse_unknown,
)
from plotkit.recipe.schema.flame import MAX_COEFFICIENT, MAX_SYMMETRY, MAX_TRANSFORMS

_REFERENCE = re.compile(r"(.+?\.(?:flame|flam3|xml)):(.*)", re.IGNORECASE)
_CAMERA_3D = ["cam_pitch", "cam_yaw", "cam_roll", "cam_persp", "cam_perspective", "cam_dof"]
_CAMERA_3D += ["cam_pos_x", "cam_pos_y"]
#: This matches JWildfire's motion curves, such as `camZoomCurve`, but not its palette's curves.
_MOTION = re.compile(r".*[^_]curve_enabled")
#: The narrowest and the widest view, in the flame's own units.
_VIEW = (1e-9, 1e9)
_NAMES_SHOWN = 8


def split_reference(reference: str) -> tuple[str, str | None]:
    """Split a recipe's `flame` into a file and the name of a flame in it, if any.

    >>> split_reference("C:/art/pack.flame:Study 3/4: dusk"), split_reference("C:/art/one.flame")
    (('C:/art/pack.flame', 'Study 3/4: dusk'), ('C:/art/one.flame', None))
    """
    if match := _REFERENCE.fullmatch(reference):
        return match[1], match[2].strip() or None
    return ifs.split_reference(reference)


def read_flame(
    content: bytes, source: str, name: str | None, approximate: bool = False
) -> tuple[Flame, list[str]]:
    """Read the flame of that name or number, or else the first, and give advice about it.

    One that would not look as it does in its editor is refused, unless `approximate` is set.
    """
    entry, advice = _choose_entry(read_entries(content, source), source, name)
    tags = entry.read_tags()
    head = next(tags)
    body, omitted = _take_first_layer(tags)
    finals = [tag for tag in body if tag.name == "finalxform" and _is_on(tag, "enabled")]
    xforms = [tag for tag in body if tag.name == "xform"] + finals[:1]
    refuse_unknown(head, xforms)
    transforms, symmetry = _read_transforms(head, body)
    final = read_transform(finals[0], 0) if finals else None
    if len(finals) > 1:
        omitted.append("final transforms after the first")
    drawn = [tag for tag in body if tag.name != "finalxform"] + finals[:1]
    omitted += _list_undrawn(head, drawn) + list_undrawn_variations(xforms)
    features = ", ".join(dict.fromkeys(omitted))
    if omitted and not approximate:
        raise InputError(
            say(
                "{}: this flame would not look as it does in its editor, since plotkit cannot "
                "draw its {}. Choose another flame, or {} to draw the rest of it.",
                head.where,
                features,
                Fix("approximate", True, verb="add"),
            )
        )
    if omitted:
        advice.append(f"{head.where}: the flame is drawn without its {features}.")
    if any(map(_is_animated, [head, *drawn])):
        advice.append(f"{head.where}: the flame is animated, and is drawn as it stands still.")
    return Flame(transforms, final, symmetry, _read_camera(head)), advice


def _choose_entry(
    entries: list[FlameEntry], source: str, name: str | None
) -> tuple[FlameEntry, list[str]]:
    numbers = [n for n, entry in enumerate(entries, 1) if name is None or _is_named(entry, name)]
    if len(numbers) > 1:
        first = entries[numbers[0] - 1]
        which = "flames" if name is None else "flames of that name"
        return first, [
            f"{source} holds {len(numbers):,} {which}, and the first, {quote(first.name)}, is "
            f"drawn. Choose another by its name or number, as in {source}:{numbers[1]}."
        ]
    if numbers:
        return entries[numbers[0] - 1], []
    if name and re.fullmatch(r"[0-9]{1,9}", name) and 1 <= int(name) <= len(entries):
        return entries[int(name) - 1], []
    raise _explain_missing_flame(entries, source, name or "")


def _is_named(entry: FlameEntry, name: str) -> bool:
    own, given = (unicodedata.normalize("NFC", text) for text in (entry.name, name))
    if "\N{REPLACEMENT CHARACTER}" in own and not given.isascii():
        # The file does not say its code page, so only the plain letters can be compared.
        own, given = (text.encode("ascii", "ignore").decode() for text in (own, given))
    return own.casefold() == given.casefold()


def _explain_missing_flame(entries: list[FlameEntry], source: str, name: str) -> InputError:
    names = [entry.name for entry in entries if entry.name.isprintable() and entry.name]
    hint = suggest(name, names) if names else ""
    if hint.startswith("Choose") and len(names) > _NAMES_SHOWN:
        hint = f"Its names begin: {', '.join(names[:_NAMES_SHOWN])}."
    numbers = f"Give a name, or a number from 1 to {len(entries):,}."
    return InputError(f"{source} has no flame {quote(name)}. {numbers} {hint}".strip())


def _is_on(tag: Tag, key: str) -> bool:
    return key not in tag.attributes or tag.is_set(key)


def _is_animated(tag: Tag) -> bool:
    return any(_MOTION.fullmatch(key) and tag.is_set(key) for key in tag.attributes)


def _take_first_layer(tags: Iterator[Tag]) -> tuple[list[Tag], list[str]]:
    """Give the tags of the first layer, and name any layers that are left out.

    JWildfire stacks whole flames as layers. Other files have one, without a tag.
    """
    layers: list[list[Tag]] = [[]]
    visible = True
    for tag in tags:
        if tag.name == "layer":
            layers.append([])
            visible = _is_on(tag, "visible")
        elif visible:
            layers[-1].append(tag)
    first, *others = [layer for layer in layers if layer] or [[]]
    return first, ["layers after the first"] if others else []


def _read_transforms(head: Tag, body: list[Tag]) -> tuple[tuple[Transform, ...], int]:
    """Give the transforms, and the symmetry that is still to be added to them."""
    xforms = [tag for tag in body if tag.name == "xform"]
    if not xforms:
        raise head.explain_refusal("has no transforms (<xform>). Add some, or choose another flame")
    if len(xforms) > MAX_TRANSFORMS:
        raise head.explain_refusal(f"has {len(xforms):,} xforms. The limit is {MAX_TRANSFORMS}")
    kinds = [_read_symmetry(tag) for tag in body if tag.name == "symmetry"]
    if sum(map(abs, kinds)) > MAX_SYMMETRY:
        raise head.explain_refusal(
            f"has a symmetry of more than {MAX_SYMMETRY}. Lower the kind in its <symmetry>"
        )
    # Chaos weights count a symmetry's transforms where it stands among the xforms.
    in_place = len(kinds) > 1 or any("chaos" in tag.attributes for tag in xforms)
    transforms: list[Transform] = []
    for tag in body:
        if tag.name == "xform":
            transforms.append(read_transform(tag, len(transforms)))
        elif tag.name == "symmetry" and in_place:
            transforms += list_symmetry_transforms(_read_symmetry(tag))
    if not any(tag.is_set("weight") for tag in xforms):
        raise head.explain_refusal("has no xform that can be picked. Make a weight more than zero")
    symmetry = kinds[0] if kinds and not in_place else 1
    return _apply_solo(head, transforms), symmetry


def _read_symmetry(tag: Tag) -> int:
    kind = tag.read_number("kind", 1)
    if kind != int(kind):
        raise tag.explain_refusal(f"has the kind {kind:g}. Give a whole number")
    return int(kind) or 1


def _apply_solo(head: Tag, transforms: list[Transform]) -> tuple[Transform, ...]:
    """If the editor shows one transform alone, make the others transparent."""
    solo = head.read_number("soloxform", -1)
    if solo >= 0:
        transforms = [
            each if index == solo else replace(each, opacity=0.0)
            for index, each in enumerate(transforms)
        ]
    if not any(each.weight and each.opacity for each in transforms):
        raise head.explain_refusal("hides all its xforms. Make an opacity more than zero")
    return tuple(transforms)


def _list_undrawn(head: Tag, body: list[Tag]) -> list[str]:
    """Name the features of a flame that would change its picture, and that are not drawn."""
    found = [f"{key}, which a stray quote in the <flame> line hides" for key in head.swallowed_keys]
    if any(head.is_set(key) for key in _CAMERA_3D):
        found.append("3D camera")
    if head.is_set("post_symmetry_type"):
        found.append("post-symmetry")
    if head.is_set("sld_render_enabled"):
        found.append("solid rendering")
    for tag in [head, *body]:
        if tag.name == "symmetry" and tag.read_number("kind", 1) == 0:
            found.append("random symmetry")
        found += list_undrawn_maps(tag)
    return found


def _read_camera(head: Tag) -> Camera | None:
    if "scale" not in head.attributes and "size" not in head.attributes:
        return None
    # An attribute that is missing takes flam3's default.
    width, height = head.read_numbers("size", 2) if "size" in head.attributes else (100.0, 100.0)
    x, y = (
        head.read_numbers("center", 2, MAX_COEFFICIENT)
        if "center" in head.attributes
        else (0.0, 0.0)
    )
    zoom = 2 ** head.read_number("zoom", most=100) * head.read_number("cam_zoom", 1)
    scale = head.read_number("scale", 50) * zoom
    narrowest, widest = _VIEW
    if scale <= 0 or not all(narrowest <= side / scale <= widest for side in (width, height)):
        raise head.explain_refusal(
            "has a camera that shows nothing. Give it a positive size and scale, "
            'such as size="800 600" scale="200"'
        )
    # Apophysis's `angle` is in radians, and runs the other way.
    angle = head.read_number("angle", most=MAX_COEFFICIENT)
    rotation = head.read_number("rotate", -math.degrees(angle))
    return Camera((x, y), width / scale, height / scale, rotation)
