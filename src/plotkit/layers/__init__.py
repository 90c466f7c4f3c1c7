"""The kinds of layer. Each is a module with a `plan`, named as its key in a recipe's layer."""

from importlib import import_module

from plotkit.compose.context import Context, Plan
from plotkit.recipe.schema.layers import LayerSpec


def plan_layer(layer: LayerSpec, context: Context) -> Plan:
    kind = import_module(f"{__name__}.{layer.kind}")
    plan: Plan = kind.plan(getattr(layer, layer.kind), context)
    return plan
