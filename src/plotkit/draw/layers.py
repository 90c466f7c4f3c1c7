"""From one layer of a recipe to its `Plan`: the table of marks, and of the other kinds of layer.

A mark draws any tone (`tones/tone.py`) in any frame (`regions/frames.py`). To add one:

1. Declare its keys as a `Toned` in `recipe/schema/marks.py`, and give `LayerSpec`, in
   `recipe/schema/layers.py`, a field of that type. The field's name is its key in a recipe.
2. Write `draw/<mark>/mark.py` with a `plan(spec, tone, frame, context)` that returns a `Plan`, as
   `dots/mark.py` does. It then draws photos, gradients, chaos games, logos and lettering.
3. Give it a row in `_PLANNERS` below.

Any other kind of layer takes the same steps, but its keys are a `Kind`, and its function is
`plan(spec, context)`, as in `text/layer.py`.

Recipes, `--set`, sweeps, clips and the preview's controls then work. If it has a Numba kernel, add
a small layer that runs it to `sheet/warming.py`. Give it a row in `tests/draw/test_every_kind.py`,
add an example to `configs/` and to a theme in `gallery/build.py`, and run `make reference gallery`.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pkgutil import resolve_name

from plotkit.draw.chaos.tone import GameTone
from plotkit.draw.context import Context, Plan
from plotkit.draw.logos import plan_logo
from plotkit.draw.regions.frames import Frame
from plotkit.draw.tones.image import ImageTone, MixedTone
from plotkit.draw.tones.tone import FieldTone, Tone
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.marks import Toned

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
        return plan_mark(layer.kind, _choose_tone(layer.kind, layer.drawn, context))
    return _find_planner(layer.kind)(layer.drawn, context)


def plan_mark(mark: str, tone: Tone) -> Plan:
    """Plan the drawing of a tone with the mark that has this key."""
    spec, context, frame = tone.spec, tone.context, tone.estimate_frame()
    plan = _find_planner(mark)

    def plan_color(spec: Toned, frame: Frame, context: Context, strength: float) -> Plan:
        tone = _choose_tone(mark, spec, context)
        tone.strength = strength
        return plan(spec, tone, frame, context)

    find_frame = cache(lambda: tone.find_frame() if tone.has_slow_frame else frame)
    find_area = None if tone.has_own_frame else lambda: find_frame().area
    if frame.colors:
        return replace(plan_logo(spec, frame, context, plan_color), find_area=find_area)
    estimate = replace(plan(spec, tone, frame, context), find_area=find_area)
    if not tone.has_slow_frame:
        return estimate
    final = cache(lambda: plan(spec, tone, find_frame(), context))
    return replace(
        estimate, draw=lambda: final().draw(), reduce_ink=lambda x: final().reduce_ink(x)
    )


def _find_planner(kind: str) -> Callable[..., Plan]:
    planner: Callable[..., Plan] = resolve_name(f"plotkit.draw.{_PLANNERS[kind]}")
    return planner


def _choose_tone(mark: str, spec: Toned, context: Context) -> Tone:
    if spec.image:
        return MixedTone(spec, context) if spec.uses_own_pens else ImageTone(spec, context)
    if spec.tone and spec.tone.chaos:
        return GameTone.for_mark(mark, spec, context)
    return FieldTone(spec, context) if spec.tone else Tone(spec, context)
