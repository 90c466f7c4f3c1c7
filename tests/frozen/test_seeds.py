"""A seed invents the same icon or flame in every release.

Never regenerate seeds.json; add to it. Each entry is what was asked for, and what that invents.
"""

import json
from pathlib import Path

import pytest

import plotkit

ENTRIES = json.loads((Path(__file__).parent / "seeds.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "entry", ENTRIES, ids=lambda entry: f"{entry['asked']['shape']}-{entry['seed']}"
)
def test_the_same_system(entry):
    layer = {"name": entry["name"], "chaos": entry["asked"] | {"points": 10, "shade": False}}
    found = plotkit.render({"seed": entry["seed"], "layers": [layer]}).recipe.layers[0].chaos
    wanted = plotkit.Recipe(layers=[{"chaos": entry["invented"]}]).layers[0].chaos
    for key in ("symmetry", "coefficients", "transforms"):
        assert getattr(found, key) == getattr(wanted, key)
