"""Remembering layers from one draft to the next, so that a change redraws only what it touched."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from functools import partial

from plotkit.context import Context, Findings, Plan
from plotkit.drawing import Layer
from plotkit.errors import KeyPath, Subject
from plotkit.files.inputs import digest
from plotkit.geometry.strokes import Bounds
from plotkit.layers import plan_layer
from plotkit.placing import Box, Placement
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.section import file_names

_MOST_POINTS = 4_000_000
_MOST_LAYERS = 200
_LEAST_SPARE = 0.1


@dataclass(frozen=True)
class _Drawn:
    layers: list[Layer]
    warnings: list[str]
    found: dict[KeyPath, object]
    subject: Subject
    findings: Findings


@dataclass(frozen=True)
class _WatchedBox(Box):
    """A box that notes whether the last frame to be fitted in it had height to spare."""

    findings: Findings = field(default_factory=Findings, compare=False)

    def fit(self, frame: Bounds) -> Placement:
        placement = super().fit(frame)
        spare = self.height - (frame[3] - frame[1]) * placement.scale
        self.findings.has_spare_height = bool(spare > _LEAST_SPARE)
        return placement


#: The least recently used first.
_memory: dict[str, _Drawn] = {}


def plan_from_memory(spec: LayerSpec, context: Context) -> Plan:
    """For drafts only: a remembered layer gives no notes, and cannot be thinned."""
    box = _WatchedBox(**asdict(context.box), findings=context.findings)
    context = replace(context, box=box)
    # These depend on more than the key below holds.
    if spec.text or spec.svg or spec.unbroken or (spec.clip and any(file_names(spec.clip))):
        return plan_layer(spec, context)
    digests = []

    def read(name: str) -> bytes:
        content = context.read(name)
        digests.append(digest(content))
        return content

    plan = plan_layer(spec, replace(context, read=read))
    key = repr((spec, plan.pens, context.pens, context.page, context.seed, digests))
    return replace(plan, draw=partial(_recalled, key, plan.draw, context))


def _recalled(key: str, draw: Callable[[], list[Layer]], context: Context) -> list[Layer]:
    drawn = _memory.pop(key, None)
    # A warning knows the layer by its place, which may have changed.
    if drawn and (drawn.subject == context.subject or not drawn.warnings):
        context.warnings.extend(drawn.warnings)
        context.found.update(drawn.found)
        vars(context.findings).update(vars(drawn.findings))
    else:
        earlier = len(context.warnings)
        drawn = _Drawn(
            draw(),
            context.warnings[earlier:],
            dict(context.found),
            context.subject,
            context.findings,
        )
    _memory[key] = drawn
    while len(_memory) > _MOST_LAYERS or _points_held() > _MOST_POINTS:
        del _memory[next(iter(_memory))]
    return drawn.layers


def _points_held() -> int:
    return sum(len(layer.strokes.points) for drawn in _memory.values() for layer in drawn.layers)
