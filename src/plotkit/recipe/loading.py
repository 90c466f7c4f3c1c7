"""From files and text to drafts."""

from pathlib import Path

from plotkit.errors import InputError
from plotkit.inputs import Inputs, decode, read_bytes
from plotkit.recipe.draft import Draft
from plotkit.recipe.embedded import read_embedded
from plotkit.recipe.yaml_reader import MAX_BYTES, read_documents


def load(path: Path) -> list[Draft]:
    """The recipes in a YAML file, or the one in an SVG that plotkit wrote."""
    if path.suffix.lower() != ".svg":
        return parse(decode(read_bytes(path, MAX_BYTES)), str(path), Inputs(path.parent))
    embedded = read_embedded(read_bytes(path), str(path))
    if embedded is None:
        raise InputError(
            f"{path} holds no plotkit recipe. For another program's SVG, use `plotkit optimize`."
        )
    inputs = Inputs(path.parent, embedded.inputs)
    return [Draft(embedded.recipe, str(path), path.stem, inputs, embedded.pen).tidied()]


def load_one(path: Path) -> Draft:
    draft, *others = load(path)
    if others:
        raise InputError(f"{path} holds several recipes. Draw them with `plotkit render`.")
    return draft


def parse(text: str, source: str, inputs: Inputs) -> list[Draft]:
    documents = read_documents(text, source)
    if not documents:
        raise InputError(f"{source}:1: the recipe is empty. `plotkit init` writes a starter.")
    stem = Path(source).stem
    stems = [f"{stem}-{n + 1}" for n in range(len(documents))] if len(documents) > 1 else [stem]
    return [
        Draft(data, source, name, inputs).tidied()
        for data, name in zip(documents, stems, strict=True)
    ]
