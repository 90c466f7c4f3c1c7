"""A G-code profile, with the recipe's `origin`, `start` and `end` put into it."""

import re
from typing import Any

from plotkit.formats.vpype_model import PX_PER_MM
from plotkit.recipe.schema.output import Gcode

# A GRBL that has homing takes no G-code until it is homed or unlocked.
_UNLOCKING = re.compile(r"(?i)\A(\$[HX].*\n)*")
# A machine reads nothing after these.
_CLOSING = re.compile(r"(?im)^[ \t]*(M0?2\b|M30\b|%)|\Z")


def set_up(profile: dict[str, Any], settings: Gcode) -> dict[str, Any]:
    changed = dict(profile)
    if settings.origin:
        x, y = settings.origin
        changed["offset_x"] = _offset(profile, "x", x, "horizontal_flip")
        changed["offset_y"] = _offset(profile, "y", y, "vertical_flip")
    if start := _as_template(settings.start):
        rest = _UNLOCKING.sub("", start)
        unlocking = start.removesuffix(rest)
        # The profile's own opening lifts the pen, which homing would drag over the paper.
        opening = _ended(profile.get("document_start", ""))
        changed["document_start"] = unlocking + opening + rest + profile.get("after_start", "")
    if end := _as_template(settings.end):
        ending = _ended(profile.get("document_end", ""))
        changed["document_end"] = _CLOSING.sub(lambda last: end + last[0], ending, count=1)
    return changed


def _offset(profile: dict[str, Any], axis: str, shift: float, flip: str) -> float:
    """vpype-gcode counts it in the profile's units, and adds it before it flips the page."""
    import vpype

    per_mm = PX_PER_MM / vpype.convert_length(profile.get("unit", "mm"))
    per_mm *= abs(profile.get(f"scale_{axis}", 1))
    sign = -1 if profile.get(flip) else 1
    return float(profile.get(f"offset_{axis}", 0) + sign * shift * per_mm)


def _as_template(code: tuple[str, ...] | None) -> str:
    """The user's code is written as typed, braces too."""
    return "".join(map(_ended, code or ())).replace("{", "{{").replace("}", "}}")


def _ended(text: str) -> str:
    return text + "\n" if text and not text.endswith("\n") else text
