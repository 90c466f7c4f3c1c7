"""Layers that draw a tone, in a region, with a mark."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from importlib import import_module

from plotkit.context import Context, Plan
from plotkit.layers.logo import plan_logo
from plotkit.recipe.schema.toned import Toned
from plotkit.regions.frames import Frame, frame_for
from plotkit.tones.built_in import FieldTone, GameTone
from plotkit.tones.image import ImageTone
from plotkit.tones.mixed import MixedTone
from plotkit.tones.tone import Tone


def plan_toned(mark: str, spec: Toned, context: Context) -> Plan:
    tone = _tone(mark, spec, context)
    crop = tone.picture.crop if tone.picture else None
    frame = frame_for(spec.outline, spec.fill, crop, context, is_flat=not spec.follows_tone)
    plan: Callable[..., Plan] = import_module(f"plotkit.marks.{mark}").plan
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
