"""Whatever comes in, each parser gives a value or a PlotkitError."""

import math
from contextlib import suppress

import pytest
from helpers import ROOT, few
from hypothesis import given, settings
from hypothesis import strategies as st

from plotkit import PlotkitError, Recipe
from plotkit.draw.chaos.game import make_affine_game
from plotkit.files.inputs import Inputs, decode
from plotkit.formats.ifs import read_entries
from plotkit.recipe.loading import parse_recipes
from plotkit.recipe.schema import parsing
from plotkit.recipe.schema.chaos import Chaos
from plotkit.recipe.schema.layers import KINDS, Clip, LayerSpec
from plotkit.recipe.schema.marks import Curve
from plotkit.recipe.sweep import read_sweep

EXAMPLES = [path.read_bytes() for path in sorted((ROOT / "configs").glob("*.yaml"))]
SIGNS = st.text("0123456789.,-+e/ _kmxin%:[]{}#&*!|>'\"\t\n", max_size=12)
SCALARS = st.one_of(
    SIGNS, st.text(max_size=5), st.integers(), st.floats(), st.booleans(), st.none()
)
KEYS = st.sampled_from(
    [key for section in (Recipe, LayerSpec, Chaos, Curve, Clip) for key in section.model_fields]
)
DATA = st.recursive(
    SCALARS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(KEYS, inner, max_size=3)
)


@st.composite
def damaged(draw, samples):
    sample = draw(st.sampled_from(samples))
    at = draw(st.integers(0, len(sample)))
    patch = draw(SIGNS.map(str.encode) | st.binary(max_size=3))
    return sample[:at] + patch + sample[at + draw(st.integers(0, 9)) :]


@pytest.mark.parametrize("tries", few([100, 300]))
def test_recipe_files(tries):
    @settings(max_examples=tries)
    @given(damaged(EXAMPLES) | st.binary())
    def check(content):
        with suppress(PlotkitError):
            for raw in parse_recipes(decode(content, "r.yaml"), "r.yaml", Inputs(confined=True)):
                assert next(iter(read_sweep(raw))).validate().layers

    check()


@pytest.mark.parametrize("tries", few([80, 300]))
def test_recipe_data_and_what_is_valid_survives_being_stored(tries):
    @settings(max_examples=tries)
    @given(st.sampled_from(list(KINDS)), KEYS, DATA)
    def check(kind, key, value):
        for data in ({"layers": [{kind: {key: value}}]}, {"layers": [{"curve": 1}], key: value}):
            with suppress(PlotkitError):
                recipe = Recipe(**data)
                assert recipe.sweep or Recipe(**recipe.model_dump(mode="json")) == recipe

    check()


@settings(max_examples=500)
@given(SCALARS)
def test_lengths_and_numbers(value):
    for parser in (parsing.read_length, parsing.read_number):
        with suppress(PlotkitError):
            assert math.isfinite(parser(value))


@given(damaged([(ROOT / "configs/garden.ifs").read_bytes()]) | st.binary())
def test_ifs_files(content):
    with suppress(PlotkitError):
        for entry in read_entries(content, "a.ifs"):
            with suppress(PlotkitError):
                assert all(map(math.isfinite, make_affine_game(tuple(entry.read_rows())).frame))
