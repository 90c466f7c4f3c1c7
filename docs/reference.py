"""Print the recipe reference, made from the schema. `make reference` stores it."""

from plotkit.recipe.schema.description import describe_section
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.values import VPYPE_COMMANDS

OPENING = """\
# Recipe reference

<!-- Made from the schema by `make reference`. Edit the fields' docstrings, not this page. -->

A bare length is in mm; `cm`, `m`, `in`, `pt` and `px` work too. Where a list is allowed, so is
one value, and whole numbers also take `3,5,7`, `1..8` and `1..9 step 2`. `null` restores a
default. The [guide](guide.md) has examples, and `plotkit schema` prints a JSON Schema for editors.
"""
KINDS = {
    "boolean": "true or false",
    "color": "colour",
    "commands": ", ".join(f"`{name}`" for name in VPYPE_COMMANDS),
    "extent": "length or percentage",
    "geometry": "geometry",
    "integer": "whole number",
    "path": "file",
    "polygon": "WKT text",
    "row": "[numbers]",
    "variations": "name or mapping",
    "sweep": "mapping",
    "axes": "mapping",
}


def takes(field: dict) -> str:
    options = [f"`{choice}`" for choice in field["choices"]]
    if field["kind"] == "paper":
        options.append("a size")
    elif field["kind"] == "font":
        options.append("a file")
    elif field["choices"] and field["limits"]:
        options.append(field["limits"])
    elif not options:
        options = [KINDS.get(field["kind"], field["kind"])]
        options += [field["limits"]] * (field["kind"] != "extent" and bool(field["limits"]))
    options += ["`auto`"] * (field["auto"] and "auto" not in field["choices"])
    return ("list: " if field["list"] else "") + ", ".join(options)


def default(field: dict) -> str:
    value = field["default"]
    if field["required"]:
        return "required"
    if value in (None, (), ""):
        return ""
    value = value[0] if field["list"] else value
    return f"`{value:g}`" if isinstance(value, float) else f"`{str(value).lower()}`"


def section(title: str, keys: dict, shorthand: str | None, done: set[str]) -> list[str]:
    done.add(title)
    lines, inner = [f"## {title}", ""], []
    if shorthand:
        lines += [f"A value in place of these keys is the `{shorthand}`.", ""]
    lines += ["| Key | Takes | Default | Meaning |", "|---|---|---|---|"]
    for name, field in keys.items():
        if "keys" not in field:
            lines.append(f"| `{name}` | {takes(field)} | {default(field)} | {field['about']} |")
            continue
        kind = f"{'several: ' * field['list']}[{name}](#{name})"
        lines.append(f"| `{name}` | {kind} | {'required' * field['required']} | {field['about']} |")
        inner.append((name, field))
    lines.append("")
    for name, field in inner:
        if name not in done:
            lines += section(name, field["keys"], field["shorthand"], done)
    return lines


if __name__ == "__main__":
    print(
        "\n".join([OPENING, *section("Top level", describe_section(Recipe), None, set())]), end=""
    )
