"""The kinds of layer. Each is a module with a `plan`, named as its key: here, or in `marks`."""

from importlib import import_module

from plotkit.context import Context, Plan
from plotkit.layers.toned import plan_toned
from plotkit.recipe.schema.layers import LayerSpec
from plotkit.recipe.schema.toned import Toned


def plan_layer(layer: LayerSpec, context: Context) -> Plan:
    if isinstance(layer.drawn, Toned):
        return plan_toned(layer.kind, layer.drawn, context)
    plan: Plan = import_module(f"{__name__}.{layer.kind}").plan(layer.drawn, context)
    return plan
