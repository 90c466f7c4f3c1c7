"""G-code, through vpype-gcode, with our profiles or the user's."""

import io
import re
import threading
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import click

from plotkit.drawing import Drawing, Layer, Pen, with_pen_pauses
from plotkit.errors import InputError, suggest, under
from plotkit.files.inputs import decode
from plotkit.formats.gcode_setup import set_up
from plotkit.formats.vpype_model import to_document
from plotkit.geometry.strokes import Strokes
from plotkit.plotters.labels import Label
from plotkit.recipe.schema.output import Gcode

_OURS = Path(__file__).with_name("gcode_profiles.toml")
_SLOT = "plotkit-current"
_NOT_VALUES = {"profile", "config", "origin", "start", "end"}
_MARK = "\0plotkit\0"
# A shared profile must not walk into Python's objects, or pad a number out to gigabytes.
_UNSAFE_FIELD = re.compile(r"\{[^{}:]*[.\[]_|\{[^{}]*:[^{}]*(\d{4}|\{)")
_lock = threading.Lock()


def find_profile(settings: Gcode, read: Callable[[str], bytes]) -> dict[str, Any]:
    """From the recipe's config file, vpype's configuration, or our own, in that order."""
    import vpype
    import vpype_gcode.gwrite  # noqa: F401 - importing it loads its profiles

    profiles = (
        tomllib.loads(_OURS.read_text("utf-8"))["gwrite"] | vpype.config_manager.config["gwrite"]
    )
    with under("output", "gcode"):
        if settings.config:
            with under("config"):
                profiles |= _read_profiles(read(settings.config), settings.config)
        names = [name for name, profile in profiles.items() if isinstance(profile, dict)]
        if settings.profile not in names:
            fix = suggest(settings.profile, names)
            raise InputError(f"unknown G-code profile {settings.profile!r}. {fix}", ("profile",))
    return dict(profiles[settings.profile])


def _read_profiles(content: bytes, name: str) -> dict[str, Any]:
    try:
        profiles = dict(tomllib.loads(decode(content))["gwrite"])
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


def write_gcode(
    drawing: Drawing, settings: Gcode, profile: dict[str, Any], warnings: list[str]
) -> bytes:
    """Adds to `warnings`."""
    runs = _runs(drawing)
    if "delay" not in profile and any(run.delay for run in runs):
        warnings.append(
            f"the G-code profile {settings.profile!r} has no `delay` template, so it does not "
            "wait at layers whose names ask for a delay (+D)."
        )
    # vpype-gcode pauses between all layers and knows no delay, so its text is edited after.
    with _faults_blamed_on(settings.profile):
        profile = set_up(profile, settings)
        marked = {key: _MARK + profile.get(key, "") for key in ("layer_start", "layer_join")}
        values = _values(settings, profile)
        warnings += _unused(settings, profile)
        layers = tuple(run.as_layer() for run in runs)
        text = _gwrite(replace(drawing, layers=layers), profile | marked, values)
        opening, *pieces = text.split(_MARK)
        parts = [opening]
        for run, pause, body in zip(runs, ["", *pieces[1::2]], pieces[::2], strict=True):
            if run.pause:
                parts.append(pause)
            if run.delay:
                wait = {"seconds": run.delay, "milliseconds": round(run.delay * 1000)}
                parts.append(profile.get("delay", "").format_map(wait))
            parts.append(body)
    return "".join(parts).encode()


def _values(settings: Gcode, profile: dict[str, Any]) -> dict[str, Any]:
    """What the user gave, over the profile's defaults, over ours."""
    ours = settings.model_dump(exclude=_NOT_VALUES, exclude_none=True)
    given = {key: ours[key] for key in settings.model_fields_set & ours.keys()}
    values = ours | profile.get("default_values", {}) | given
    if values["servo"] == values.get("servo_up"):
        raise InputError(
            "`servo` and `servo_up` are the same, so the pen would never move. Change one."
        )
    values.setdefault("dwell_ms", round(float(values["dwell"]) * 1000))
    # Python writes anything smaller with an exponent, which GRBL rejects.
    return {key: round(x, 4) if isinstance(x, float) else x for key, x in values.items()}


def _unused(settings: Gcode, profile: dict[str, Any]) -> list[str]:
    templates = " ".join(text for text in profile.values() if isinstance(text, str))
    used = set(re.findall(r"\{(\w+)", templates.replace("{dwell_ms", "{dwell")))
    changed = settings.model_dump(exclude=_NOT_VALUES, exclude_defaults=True)
    unused = ", ".join(key for key in changed if key not in used)
    fix = "Remove that, or choose another --profile."
    warning = f"the G-code profile {settings.profile!r} does not use {unused}. {fix}"
    return [warning] if unused else []


def _gwrite(drawing: Drawing, profile: dict[str, Any], values: dict[str, Any]) -> str:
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
def _faults_blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except (click.ClickException, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"the G-code profile {name!r} is faulty: {error}. Fix it.") from None


@dataclass
class _Run:
    """What is drawn from one stop to the next."""

    pen: Pen
    pause: bool = False
    delay: float = 0.0
    strokes: list[Strokes] = field(default_factory=list)

    def as_layer(self) -> Layer:
        # GRBL acts on ! ~ ? and non-ASCII bytes even inside a comment.
        name = re.sub(r"[^A-Za-z0-9 _.-]", "_", self.pen.name)[:40]
        return Layer(name, self.pen, Strokes.concatenate(self.strokes))


def _runs(drawing: Drawing) -> list[_Run]:
    layers = with_pen_pauses(drawing.plotted)
    # The start of a job is a stop already, unless a label asks for another.
    runs = [_Run(layers[0].pen)] if Label.read(layers[0].label).pauses else []
    for layer in layers:
        delay = Label.read(layer.label).delay
        if layer.pause or delay or not runs:
            runs.append(_Run(layer.pen, bool(layer.pause), delay))
        runs[-1].strokes.append(layer.strokes)
    return runs
