"""Writing G-code, through vpype-gcode.

A profile is a set of templates for one kind of machine. Ours are in `gcode_profiles.toml`, and the
user may bring others. A `Dialect` is a profile with a recipe's settings filled in.
"""

from __future__ import annotations

import io
import json
import re
import threading
import tomllib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import Formatter
from typing import Any

import click

from plotkit.drawing import Drawing, Layer, Pen, add_pen_pauses
from plotkit.errors import Fix, InputError, Key, blame_key, say, suggest
from plotkit.files.inputs import decode
from plotkit.geometry.strokes import Strokes
from plotkit.machines.gcode_setup import add_own_code, check_own_code, read_words
from plotkit.machines.labels import Label
from plotkit.machines.profiles import PROFILES
from plotkit.recipe.schema.output import Gcode
from plotkit.recipe.schema.settings import Plotter
from plotkit.vpype_model import PX_PER_MM, to_document

_OURS = Path(__file__).with_name("gcode_profiles.toml")
# vpype-gcode finds a profile only by name in vpype's global configuration. Ours is put there
# under this name while one file is written, with the lock held.
_SLOT = "plotkit-current"
_lock = threading.Lock()
# These keys of `output.gcode` are not values for a template's fields.
_NOT_VALUES = {"profile", "config", "origin", "start", "end"}
_PROFILE = Key("output.gcode.profile", typed="--profile")
# This marks the start of each layer and of each pause in what vpype-gcode writes.
_MARK = "\0plotkit\0"
# A shared profile must not walk into Python's objects, or pad a number out to gigabytes.
_UNSAFE_FIELD = re.compile(r"\{[^{}:]*[.\[]_|\{[^{}]*:[^{}]*(\d{4}|\{)")
# A faulty profile can raise any of these.
_FAULTS = ValueError, LookupError, TypeError, AttributeError, ArithmeticError


@dataclass(frozen=True)
class Dialect:
    """The G-code of one machine: a profile, with the recipe's values and code in it."""

    settings: Gcode
    templates: dict[str, Any]
    values: dict[str, Any]
    #: Whether x runs to the left of the page, and y up it.
    flips: tuple[bool, bool]
    #: Where the paper's corner lies, in mm, with the profile's own offsets.
    origin: tuple[float, ...]

    @property
    def changes_pens(self) -> bool:
        return any(self.templates.get(f"layer_{key}") for key in ("join", "start", "end"))

    def check(self) -> None:
        """Refuse settings with which the machine would not draw. Errors name keys of `Gcode`."""
        self._check_lift()
        self._check_keys_are_used()
        check_own_code(self.settings, self.templates.get("firmware"))
        line = Layer("", Pen("", "#000000", 1), Strokes.of([[(0, 0), (1, 0), (1, 1)]]))
        self.write(Drawing((1, 1), (line,)))

    def check_stops(self, drawing: Drawing) -> None:
        """Refuse a drawing with a pause or a delay that this profile has no code for."""
        runs, name = _split_into_runs(drawing), self.settings.profile
        if any(run.delay for run in runs) and "delay" not in self.templates:
            raise InputError(
                say(
                    "a layer's name asks for a delay (+D), and the G-code profile {} cannot "
                    "wait. Give it a `delay` template, or choose another {}.",
                    repr(name),
                    _PROFILE,
                )
            )
        if any(run.pause for run in runs) and not self.changes_pens:
            raise InputError(
                say(
                    "the G-code profile {} cannot pause for a pen or a refill. Give it a "
                    "`layer_join` template such as M0, choose another {}, or {} for a file per "
                    "pen.",
                    repr(name),
                    _PROFILE,
                    Fix("output.split", True, "--split", "use"),
                )
            )

    def list_idle_keys(self) -> list[str]:
        """Warn of values for another way of lifting the pen. One recipe may serve two machines."""
        if not (unused := ", ".join(self._list_unused_keys())):
            return []
        return [f"the G-code profile {self.settings.profile!r} does not use {unused}."]

    def fill_templates(self, *keys: str) -> str:
        """Fill in these templates, with 0 for whatever depends on the drawing."""
        parts = []
        with _blame_profile(self.settings.profile):
            for key in keys:
                for text, name, spec, _ in Formatter().parse(self.templates.get(key, "")):
                    value = format(self.values[name], spec or "") if name in self.values else "0"
                    parts += [text, "" if name is None else value]
        return "".join(parts)

    def write(self, drawing: Drawing) -> bytes:
        runs, profile = _split_into_runs(drawing), self.templates
        # vpype-gcode pauses between all layers and knows no delay. So its text is cut up at marks,
        # and put together again with only the stops that are wanted.
        with _blame_profile(self.settings.profile):
            marked = {key: _MARK + profile.get(key, "") for key in ("layer_start", "layer_join")}
            layers = tuple(run.make_layer() for run in runs)
            text = _run_gwrite(replace(drawing, layers=layers), profile | marked, self.values)
            opening, *pieces = text.split(_MARK)
            parts = [opening]
            for run, pause, body in zip(runs, ["", *pieces[1::2]], pieces[::2], strict=True):
                if run.pause:
                    parts.append(pause)
                if run.delay:
                    wait = {"seconds": run.delay, "milliseconds": round(run.delay * 1000)}
                    parts.append(profile["delay"].format_map(wait))
                parts.append(body)
        return "".join(parts).encode()

    def _check_lift(self) -> None:
        """Refuse settings with which the pen would never go up or come down."""
        used = self._find_used_keys()
        for down, up in (("servo", "servo_up"), ("z_down", "z_up")):
            with _blame_profile(self.settings.profile):
                is_stuck = {down, up} <= used and abs(self.values[down] - self.values[up]) < 0.001
            if is_stuck:
                raise InputError(
                    say(
                        "{} and {} are the same, so the pen would never move. Change one.",
                        Key(down),
                        Key(up),
                    ),
                    (up if up in self.settings.model_fields_set else down,),
                )
        lifts_with_m5 = "M5" in read_words(self.fill_templates("line_end").replace("\n", " "))[0]
        if "servo" in used and lifts_with_m5 and not self.values["servo"]:
            raise InputError(
                say(
                    "a {servo} of 0 is the same as M5, which lifts the pen, so it would never "
                    "come down. Give the setting that lowers it. If 0 does, give {servo_up} "
                    "too."
                ),
                ("servo",),
            )

    def _check_keys_are_used(self) -> None:
        """Refuse settings that the user relies on and that the profile would ignore."""
        unused, name = self._list_unused_keys(), self.settings.profile
        if "feed" in unused:
            raise InputError(
                say(
                    "the G-code profile {} has no {{feed}}, so the machine would go at some "
                    "other speed. Remove {feed}, or choose another {}.",
                    repr(name),
                    _PROFILE,
                ),
                ("feed",),
            )
        if unused and "profile" not in self.settings.model_fields_set:
            raise InputError(
                say(
                    "{} is for a pen that a motor lifts, and the usual G-code drives a servo. "
                    "Say which you have: {}, or {}.",
                    Key(unused[0]),
                    Fix(_PROFILE.name, "z-axis", "--profile z-axis", "use"),
                    Fix(_PROFILE.name, "grbl-servo", "--profile grbl-servo"),
                ),
                (unused[0],),
            )

    def _find_used_keys(self) -> set[str]:
        templates = " ".join(text for text in self.templates.values() if isinstance(text, str))
        return set(re.findall(r"\{(\w+)", templates.replace("{dwell_ms", "{dwell")))

    def _list_unused_keys(self) -> list[str]:
        changed = self.settings.model_dump(exclude=_NOT_VALUES, exclude_defaults=True)
        return [key for key in changed if key not in self._find_used_keys()]


def load_dialect(settings: Gcode, plotter: Plotter, read: Callable[[str], bytes]) -> Dialect:
    """Combine the chosen profile with the recipe's values, origin and own code."""
    profile = find_profile(settings, read)
    with _blame_profile(settings.profile):
        if settings.servo_up is not None:
            profile |= profile.get("with_servo_up", {})
        # What the user gave outranks the profile's defaults, which outrank ours.
        ours = settings.model_dump(exclude=_NOT_VALUES, exclude_none=True)
        given = {key: ours[key] for key in settings.model_fields_set & ours.keys()}
        values = ours | profile.get("default_values", {}) | given
        values.setdefault("dwell_ms", round(float(values["dwell"]) * 1000))
        fastest = plotter.travel_speed or max(PROFILES["grbl"].travel_speed, values["feed"] / 60)
        values["travel_feed"] = 60.0 * fastest
        # Python writes anything smaller with an exponent, which GRBL rejects.
        values = {key: round(x, 4) if isinstance(x, float) else x for key, x in values.items()}
        templates = add_own_code(profile, settings)
        flips = bool(profile.get("horizontal_flip")), bool(profile.get("vertical_flip"))
        origin = []
        for axis, shift, flip in zip("xy", settings.origin or (0, 0), flips, strict=True):
            # vpype-gcode counts an offset in the profile's units, and adds it before it flips.
            per_mm = _count_units_per_mm(profile, axis) * (-1 if flip else 1)
            templates[f"offset_{axis}"] = profile.get(f"offset_{axis}", 0) + shift * per_mm
            origin.append(round(templates[f"offset_{axis}"] / per_mm, 6) + 0.0)
    return Dialect(settings, templates, values, flips, tuple(origin))


def find_profile(settings: Gcode, read: Callable[[str], bytes]) -> dict[str, Any]:
    """Find a profile in the recipe's config file, or else in vpype's configuration or in ours."""
    import vpype
    import vpype_gcode.gwrite  # noqa: F401 - importing it loads its profiles

    profiles = (
        tomllib.loads(_OURS.read_text("utf-8"))["gwrite"] | vpype.config_manager.config["gwrite"]
    )
    with blame_key("output", "gcode"):
        if settings.config:
            with blame_key("config"):
                profiles |= _read_profiles(read(settings.config), settings.config)
        names = [name for name, profile in profiles.items() if isinstance(profile, dict)]
        if settings.profile not in names:
            fix = suggest(settings.profile, names)
            raise InputError(f"unknown G-code profile {settings.profile!r}. {fix}", ("profile",))
    return dict(profiles[settings.profile])


def describe_code(settings: Gcode, keys: Iterable[str], read: Callable[[str], bytes]) -> list[str]:
    """Spell out, in full, the code that each of these keys would send to a machine."""
    described = []
    for key in keys:
        if key == "config":
            profile = json.dumps(find_profile(settings, read), default=str)
            described.append(f"The profile {settings.profile!r}, by {settings.config}: {profile}")
        else:
            lines = (line for entry in getattr(settings, key) for line in entry.splitlines())
            described.append(f"At the {key}: {', '.join(map(json.dumps, lines))}")
    return described


def _read_profiles(content: bytes, name: str) -> dict[str, Any]:
    try:
        profiles = dict(tomllib.loads(decode(content, name))["gwrite"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{name} is not TOML with a [gwrite.NAME] table ({error}). Fix it."
        ) from None
    for profile in profiles.values():
        templates = profile.values() if isinstance(profile, dict) else ()
        if any(isinstance(text, str) and _UNSAFE_FIELD.search(text) for text in templates):
            raise InputError(
                f"{name} has a field that is not a plain value. Use one like {{x:.3f}}."
            )
    return profiles


def _count_units_per_mm(profile: dict[str, Any], axis: str) -> float:
    import vpype

    per_mm = PX_PER_MM / vpype.convert_length(profile.get("unit", "mm"))
    return float(per_mm * abs(profile.get(f"scale_{axis}", 1)))


def _run_gwrite(drawing: Drawing, profile: dict[str, Any], values: dict[str, Any]) -> str:
    """Run vpype-gcode's `gwrite` command with this profile."""
    import vpype
    import vpype_cli
    from vpype_gcode.gwrite import gwrite

    state = vpype_cli.State(to_document(drawing))
    text = io.StringIO()
    text.name = "plotkit"
    profiles = vpype.config_manager.config["gwrite"]
    with _lock:
        profiles[_SLOT] = profile | {"default_values": values, "info": None}
        try:
            gwrite.callback(output=text, profile=_SLOT, default=())(state)
        finally:
            del profiles[_SLOT]
    return text.getvalue()


@contextmanager
def _blame_profile(name: str) -> Iterator[None]:
    """Turn an error inside the block into a refusal that names the profile."""
    try:
        yield
    except (click.ClickException, *_FAULTS) as error:
        raise InputError(f"the G-code profile {name!r} is faulty: {error}. Fix it.") from None


@dataclass
class _Run:
    """The strokes between one stop and the next, with the stop that comes before them."""

    pen: Pen
    pause: bool = False
    delay: float = 0.0
    strokes: list[Strokes] = field(default_factory=list)

    def make_layer(self) -> Layer:
        # GRBL acts on ! ~ ? and non-ASCII bytes even inside a comment.
        name = re.sub(r"[^A-Za-z0-9 _.-]", "_", self.pen.name)[:40]
        return Layer(name, self.pen, Strokes.concatenate(self.strokes))


def _split_into_runs(drawing: Drawing) -> list[_Run]:
    """Group the layers into runs, starting a new one at each pause or delay."""
    layers = add_pen_pauses(drawing.plotted)
    # The start of a job is a stop already, unless a label asks for another.
    runs = [_Run(layers[0].pen)] if Label.read(layers[0].label).pauses else []
    for layer in layers:
        delay = Label.read(layer.label).delay
        if layer.pause or delay or not runs:
            runs.append(_Run(layer.pen, bool(layer.pause), delay))
        runs[-1].strokes.append(layer.strokes)
    return runs
