"""The `schema` command."""

import json

import click

from plotkit.recipe.schema.recipe import Recipe


@click.command()
def schema() -> None:
    """Print the JSON Schema that lets a code editor check recipes.

    \b
    Example:
      plotkit schema > plotkit.schema.json
    """
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    click.echo(json.dumps(dialect | Recipe.model_json_schema(), indent=2))
