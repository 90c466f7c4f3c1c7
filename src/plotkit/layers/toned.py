"""Layers that draw a tone, in a region, with a mark."""

from importlib import import_module

from plotkit.context import Context, Plan
from plotkit.recipe.schema.toned import Toned
from plotkit.regions.frames import frame_for
from plotkit.tones.built_in import FieldTone, GameTone
from plotkit.tones.image import ImageTone
from plotkit.tones.mixed import MixedTone
from plotkit.tones.tone import Tone


def plan_toned(mark: str, spec: Toned, context: Context) -> Plan:
    tone = _tone(mark, spec, context)
    frame = frame_for(spec.outline, spec.fill, tone.picture.crop if tone.picture else None, context)
    plan: Plan = import_module(f"plotkit.marks.{mark}").plan(spec, tone, frame, context)
    return plan


def _tone(mark: str, spec: Toned, context: Context) -> Tone:
    if spec.image:
        return MixedTone(spec, context) if spec.uses_own_pens else ImageTone(spec, context)
    if spec.tone and spec.tone.chaos:
        return GameTone(spec, spec.tone.chaos, context, (mark,))
    return FieldTone(spec, context) if spec.tone else Tone(spec, context)
