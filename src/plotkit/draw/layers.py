"""The kinds of layer, and the marks that a tone is drawn with."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pkgutil import resolve_name

from plotkit.draw.context import Context, Plan
from plotkit.draw.logos import plan_logo
from plotkit.draw.regions.frames import Frame, frame_for
from plotkit.draw.tones.built_in import FieldTone, GameTone
from plotkit.draw.tones.image import ImageTone, MixedTone
from plotkit.draw.tones.tone import Tone
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.toned import Toned

#: The function that plans each kind of layer, by its key in a recipe. Each is imported on first
#: use, since some need libraries that are slow to load.
_PLANNERS = {
    # The marks, which take (spec, tone, frame, context).
    "curve": "curve.mark:plan",
    "stipple": "dots.mark:plan",
    "engrave": "engraving.mark:plan",
    # The other kinds, which take (spec, context).
    "chaos": "chaos.layer:plan",
    "text": "text.layer:plan",
    "lines": "given_lines:plan_lines",
    "svg": "given_lines:plan_svg",
}


def plan_layer(layer: LayerSpec, context: Context) -> Plan:
    if isinstance(layer.drawn, Toned):
        return plan_toned(layer.kind, layer.drawn, context)
    return _find_planner(layer.kind)(layer.drawn, context)


def _find_planner(kind: str) -> Callable[..., Plan]:
    planner: Callable[..., Plan] = resolve_name(f"plotkit.draw.{_PLANNERS[kind]}")
    return planner


def plan_toned(mark: str, spec: Toned, context: Context) -> Plan:
    tone = _tone(mark, spec, context)
    crop = tone.picture.crop if tone.picture else None
    frame = frame_for(spec.outline, spec.fill, crop, context, is_flat=not spec.follows_tone)
    plan = _find_planner(mark)
    if isinstance(tone, GameTone) and spec.tone and spec.tone.outline:
        # A square sizes it up, since tracing the outline takes as long as playing the game.
        traced = cache(lambda: plan(spec, tone, tone.trace_frame(), context))
        square = plan(spec, tone, frame, context)
        return replace(square, draw=lambda: traced().draw(), thinned=lambda x: traced().thinned(x))
    if not frame.colors:
        return plan(spec, tone, frame, context)

    def plan_one(spec: Toned, frame: Frame, context: Context, strength: float) -> Plan:
        tone = _tone(mark, spec, context)
        tone.strength = strength
        return plan(spec, tone, frame, context)

    return plan_logo(spec, frame, context, plan_one)


def _tone(mark: str, spec: Toned, context: Context) -> Tone:
    if spec.image:
        return MixedTone(spec, context) if spec.uses_own_pens else ImageTone(spec, context)
    if spec.tone and spec.tone.chaos:
        return GameTone(spec, spec.tone.chaos, context, (mark,))
    return FieldTone(spec, context) if spec.tone else Tone(spec, context)
