import pytest

from plotkit.recipe.loading import load_one_recipe
from plotkit.recipe.sweep import read_sweep


@pytest.fixture
def read_list(here):
    """Save a list and a recipe for it, and give the sweep."""

    def read_list(content, template="{guest}", name="list.csv", encoding="null", heading="null"):
        (here / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        (here / "cards.yaml").write_text(
            f'layers: [text: {{template: "{template}"}}]\n'
            f"sweep: {{rows: {name}, encoding: {encoding}, heading: {heading}}}",
            encoding="utf-8",
        )
        return read_sweep(load_one_recipe(here / "cards.yaml"))

    return read_list


@pytest.fixture
def column(read_list):
    """Give the cells of the first column that the recipe uses."""

    def column(*args, **keys):
        return [next(iter(row.values())) for row in read_list(*args, **keys).table.rows]

    return column
