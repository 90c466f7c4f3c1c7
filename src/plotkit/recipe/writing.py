"""A checked recipe as YAML that a person can edit."""

import io
from typing import Any

from ruamel.yaml import YAML

from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.versions import VERSION


def as_yaml(recipe: Recipe) -> str:
    data = recipe.model_dump(mode="json", exclude_defaults=True)
    # A few defaults depend on other keys, and then leaving one out would change the picture.
    if RawRecipe(data).tidied().validate() != recipe:
        data = recipe.model_dump(mode="json", exclude_none=True)
    return write_yaml(data)


def write_yaml(data: dict[str, Any]) -> str:
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style, yaml.width = None, 100
    yaml.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    yaml.dump({"version": VERSION} | data, text)
    return text.getvalue()
