"""G-code, through vpype-gcode, with our profiles or the user's."""

import io
import re
import threading
import tomllib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from plotkit.drawing import Drawing, Layer
from plotkit.errors import InputError, suggest, under
from plotkit.files.inputs import decode
from plotkit.formats.vpype_model import to_document
from plotkit.geometry.strokes import Strokes
from plotkit.recipe.schema.output import Gcode

_OURS = Path(__file__).with_name("gcode_profiles.toml")
_SLOT = "plotkit-current"
# A shared profile must not walk into Python's objects, or pad a number out to gigabytes.
_UNSAFE_FIELD = re.compile(r"\{[^{}:]*[.\[]_|\{[^{}]*:[^{}]*(\d{4}|\{)")
_lock = threading.Lock()


def find_profile(settings: Gcode, read: Callable[[str], bytes]) -> dict[str, Any]:
    """From the recipe's config file, vpype's configuration, or our own, in that order."""
    import vpype
    import vpype_gcode.gwrite  # noqa: F401 - importing it loads its profiles

    profiles = tomllib.loads(_OURS.read_text())["gwrite"] | vpype.config_manager.config["gwrite"]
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


def write_gcode(drawing: Drawing, settings: Gcode, profile: dict[str, Any]) -> bytes:
    import vpype
    import vpype_cli
    from vpype_gcode.gwrite import gwrite

    document = to_document(replace(drawing, layers=tuple(_between_pauses(drawing))))
    values = settings.model_dump(exclude={"profile", "config"}) | profile.get("default_values", {})
    text = io.StringIO()
    text.name = "plotkit"
    profiles = vpype.config_manager.config["gwrite"]
    with _lock:
        profiles[_SLOT] = profile | {"default_values": values, "info": None}
        try:
            gwrite.callback(output=text, profile=_SLOT, default=())(vpype_cli.State(document))
        except (click.ClickException, ValueError, LookupError, TypeError, AttributeError) as error:
            raise InputError(
                f"the G-code profile {settings.profile!r} is faulty: {error}. Fix it."
            ) from None
        finally:
            del profiles[_SLOT]
    return text.getvalue().encode()


def _between_pauses(drawing: Drawing) -> list[Layer]:
    """Profiles pause between layers, so those that need no pause become one."""
    runs: list[list[Layer]] = []
    for layer in drawing.plotted:
        if not runs or layer.pen != runs[-1][0].pen or layer.pause:
            runs.append([])
        runs[-1].append(layer)
    # GRBL acts on ! ~ ? and non-ASCII bytes even inside a comment.
    return [
        Layer(
            re.sub(r"[^A-Za-z0-9 _.-]", "_", run[0].pen.name)[:40],
            run[0].pen,
            Strokes.concatenate(layer.strokes for layer in run),
        )
        for run in runs
    ]
