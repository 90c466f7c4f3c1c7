"""Changing a recipe's YAML text, with its comments and layout kept."""

import copy
import io
import json
import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import chain, count, repeat
from typing import Any

from pydantic import BaseModel
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, SequenceNode
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from plotkit.errors import InputError, say
from plotkit.files.inputs import Inputs
from plotkit.recipe.loading import only, parse
from plotkit.recipe.schema.layers import KINDS, layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, canonical_key, parameters
from plotkit.recipe.typed import read_value
from plotkit.recipe.yaml_text import hide_colors, read_documents, show_colors

# WAS editing.text:
# Changing a recipe's YAML text, with its comments and layout kept.


class Edit(BaseModel):
    """Set the value at a path; None removes it.

    With `to`, move a layer to that index instead. With `rename`, give a pen that name.
    """

    path: list[str | int]
    value: Any = None
    to: int | None = None
    rename: str | None = None


def edited(text: str, edits: list[Edit], source: str) -> str:
    if not edits:
        return text
    meaning = read_documents(text, source)
    yaml = _yaml_like(text)
    try:
        root = yaml.load(hide_colors(text))
        if read_documents(_dump(yaml, root), source) != meaning:
            raise YAMLError
    except (YAMLError, ValueError):
        raise InputError(
            "the controls cannot rewrite this recipe safely. Edit the text, or make it a single "
            "recipe with no commas inside numbers."
        ) from None
    try:
        for edit in edits:
            _apply(root, Recipe, edit.path, edit)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(
            "that part is not in this text. Edit the file that it comes from."
        ) from None
    return _dump(yaml, root)


def _yaml_like(text: str) -> YAML:
    yaml = YAML()
    yaml.preserve_quotes, yaml.width = True, 4096
    yaml.explicit_start = text.startswith("---")
    indent = len(match[1]) if (match := re.search(r"(?m)^\w+:.*\n( +)\w", text)) else 2
    dash = len(match[1]) if (match := re.search(r"(?m)^( *)- ", text)) else indent
    yaml.indent(mapping=indent, sequence=dash + 2, offset=dash)
    yaml.representer.add_representer(
        type(None), lambda writer, _: writer.represent_scalar("tag:yaml.org,2002:null", "null")
    )
    return yaml


def _dump(yaml: YAML, root: Any) -> str:
    text = io.StringIO()
    yaml.dump(root, text)
    return show_colors(text.getvalue())


def _apply(holder: Any, section: type[Section], path: list[str | int], edit: Edit) -> None:
    name, *rest = path
    parameter = parameters(section)[str(name)]
    key = next((key for key in holder if canonical_key(section, key) == name), name)
    if rest and parameter.container:
        if holder.get(key) is None:
            holder[key] = CommentedSeq() if parameter.container is tuple else CommentedMap()
            if parameter.container is tuple:
                raise LookupError  # The layers come from a recipe that this one extends.
        holder, (key, *rest) = holder[key], rest
        key = key if isinstance(key, int) else next((k for k in holder if str(k) == key), key)
    if not rest:
        _set(holder, key, edit)
        return
    assert parameter.section is not None
    inner = holder[key] if isinstance(key, int) and isinstance(holder, list) else holder.get(key)
    if inner is None and edit.value is None:
        return  # There is nothing to remove.
    if not isinstance(inner, dict):
        inner = _node({} if inner is None else {str(parameter.section.key_for(inner)): inner})
    elif inner.anchor.value or key not in getattr(holder, "_ok", [key]):  # type: ignore[attr-defined]
        inner = _node(dict(inner))  # Shared through an alias: change this use alone.
    holder[key] = inner
    _apply(inner, parameter.section, rest, edit)


def _set(holder: Any, key: Any, edit: Edit) -> None:
    if edit.to is not None:
        holder[key], holder[edit.to] = holder[edit.to], holder[key]
    elif edit.rename is not None:
        _rename(holder, key, edit.rename)
    elif isinstance(holder, list):
        if edit.value is None:
            del holder[key]
        else:
            holder.append(CommentedMap(_node(edit.value)))
    elif edit.value is not None:
        typed = (
            isinstance(edit.value, str)
            and edit.value.startswith("[")
            and key not in ("name", "lines", "template", "text")
        )
        holder[key] = _node(read_value(edit.value, "the control") if typed else edit.value)
    elif key in holder.ca.items and edit.path[:-1] != ["pens"]:
        holder[key] = None  # Removing the key would take its comment along.
    else:
        holder.pop(key, None)


def _rename(holder: Any, key: Any, name: str) -> None:
    if name in map(str, holder):
        raise InputError(f"there is a pen {name!r} already. Choose another name.")
    place = list(holder).index(key)
    comment = holder.ca.items.pop(key, None)
    holder.insert(place, _node(name), holder.pop(key))
    if comment:
        holder.ca.items[name] = comment


def _node(value: Any) -> Any:
    """A value as one would type it: numbers bare, and lists and mappings on one line."""
    if isinstance(value, dict | list):
        node: Any = (
            CommentedMap({str(key): _node(item) for key, item in value.items()})
            if isinstance(value, dict)
            else CommentedSeq(map(_node, value))
        )
        node.fa.set_flow_style()
        return node
    if not isinstance(value, str):
        return value
    if value in ("true", "false"):
        return value == "true"
    if value in ("null", "") or value != value.strip():
        return DoubleQuotedScalarString(value)
    if re.fullmatch(r"-?(0|[1-9]\d{0,20})(\.\d{0,9}[1-9])?", value):
        return float(value) if "." in value else int(value)
    return str(value) if re.fullmatch(r"[\w./% -]+", value) else DoubleQuotedScalarString(value)


# WAS editing.adding:
# Putting a layer or a photo into a recipe's text, with everything else left as it was typed.

_Layer = dict[str, Any]
_COPIED = "# Copied from the recipe that this one extends, since a list here replaces its list."


def replacing_photo(
    text: str, photo: str, name: str, source: str, inputs: Inputs
) -> tuple[str, str] | None:
    layers = copy.deepcopy(_before(text, source, inputs).get("layers", []))
    names = layer_names(layers)
    if name not in names or not (kind := _kind_with_image(layers[index := names.index(name)])):
        return None
    layers[index][kind]["image"] = photo
    splice = partial(_replace_image, text, index, kind, photo)
    edit = Edit(path=["layers", index, kind, "image"], value=photo)
    return _changed(text, layers, splice, edit, source, inputs), name


def with_layer(text: str, layer: _Layer, source: str, inputs: Inputs) -> tuple[str, str]:
    """The new text, and the layer's name, which gets a number if it is taken."""
    layers = _before(text, source, inputs).get("layers", [])
    name = _unused_name(layer["name"], layer_names(layers))
    layer = layer | {"name": name}
    edit = Edit(path=["layers", len(layers)], value=layer)
    splice = partial(_append_layer, text, layer)
    return _changed(text, [*layers, layer], splice, edit, source, inputs), name


def with_own_layers(text: str, source: str, inputs: Inputs) -> str:
    """With any layers that it inherits written out, so that they can be edited."""
    with suppress(LookupError):
        _layer_list(text)
        return text
    return _write_out_layers(text, _before(text, source, inputs)["layers"], inherited=True)


def refuse_broken(error: InputError) -> InputError:
    return InputError(say("correct the recipe first, then add it again. {}", error))


def _before(text: str, source: str, inputs: Inputs) -> dict[str, Any]:
    try:
        return only(parse(text, source, inputs)).data if read_documents(text, source) else {}
    except InputError as error:
        raise refuse_broken(error) from None


def _changed(
    text: str,
    layers: list[_Layer],
    splice: Callable[[], str],
    edit: Edit,
    source: str,
    inputs: Inputs,
) -> str:
    before = _before(text, source, inputs)
    # YAML has too many forms to trust any one way, so each result is read back and checked.
    ways = (
        splice,
        partial(_write_out_layers, text, layers, inherited=bool(before.get("layers"))),
        partial(edited, text, [edit], source),  # It may change spacing, but it follows aliases.
    )
    comments = _comments(text)
    for way in ways:
        with suppress(InputError, LookupError, YAMLError):
            changed = way()
            keeps_comments = all(comment in changed for comment in comments)
            if keeps_comments and only(parse(changed, source, inputs)).data == before | {
                "layers": layers
            }:
                return changed
    wanted = edit.value if isinstance(edit.value, dict) else {edit.path[-1]: edit.value}
    raise InputError(
        "this cannot be put in without changing other parts of the recipe. "
        f"Type it in yourself: {_flow(wanted)}"
    )


def _kind_with_image(layer: _Layer) -> str | None:
    return next((kind for kind in KINDS if "image" in layer.get(kind, {})), None)


def _unused_name(name: str, taken: list[str]) -> str:
    names = chain([name], (f"{name}-{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def _replace_image(text: str, index: int, kind: str, photo: str) -> str:
    layer = _layer_list(text).value[index]
    image = _child(_child(layer, kind), "image")
    return text[: image.start_mark.index] + _flow(photo) + text[image.end_mark.index :]


def _append_layer(text: str, layer: _Layer) -> str:
    layers = _layer_list(text)
    if layers.flow_style and layers.value:
        return _insert(text, layers.value[-1].end_mark.index, f", {_flow(layer)}")
    if layers.flow_style:
        return _insert(text, layers.end_mark.index - len("]"), _flow(layer))

    lines = text.removesuffix("\n").split("\n")
    first_item = next(line for line in lines[layers.start_mark.line :] if re.match(r"\s*-", line))
    indent = " " * first_item.index("-")
    end = layers.end_mark.line if layers.end_mark.index < len(text) else len(lines)
    # Blank lines and outdented comments after the last layer belong to what follows the list.
    while re.fullmatch(rf"\s*|\s{{0,{len(indent)}}}#.*", lines[end - 1]):
        end -= 1
    dashes = chain("-", repeat(" "))
    lines[end:end] = [f"{indent}{next(dashes)} {key}: {_flow(x)}" for key, x in layer.items()]
    return "\n".join(lines) + "\n"


def _write_out_layers(text: str, layers: list[_Layer], inherited: bool) -> str:
    """For a text with no list of its own."""
    root = _root(text)
    if isinstance(root, MappingNode) and root.flow_style:
        return _insert(text, root.start_mark.index + len("{"), f"layers: {_flow(layers)}, ")
    items = "".join(f"\n  - {_flow(layer)}" for layer in layers)
    if bare_key := re.search(r"(?mi)^layers:[ \t]*(#.*)?$", text):
        return _insert(text, bare_key.end(), items)
    note = f"{_COPIED}\n" if inherited else ""
    if text and not text.endswith("\n"):
        text += "\n"
    return f"{text}{note}layers:{items}\n"


def _root(text: str) -> Any:
    """The recipe's top node, with the place in the text of all that is under it."""
    # Tidied as the reader tidies it, but with every character kept in its place.
    plain = hide_colors(text.replace("\u00a0", " ")).replace("\t", " ")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Reusing an anchor's name is valid YAML.
        documents = list(YAML(typ="safe", pure=True).compose_all(plain))
    return next((node for node in documents if isinstance(node, MappingNode)), None)


def _comments(text: str) -> list[str]:
    """Leaves out any with a quote or a bracket in it, whose # may be inside a value."""
    return re.findall(r"""(?m)(?<!\S)#[^\n"'\]}]*$""", text)


def _layer_list(text: str) -> Any:
    layers = _child(_root(text), "layers")
    if not isinstance(layers, SequenceNode):
        raise LookupError("layers")
    return layers


def _child(node: Any, key: str) -> Any:
    entries = node.value if isinstance(node, MappingNode) else []
    return {str(name.value).strip().lower(): value for name, value in entries}[key]


def _insert(text: str, at: int, addition: str) -> str:
    return text[:at] + addition + text[at:]


def _flow(value: Any) -> str:
    """YAML on one line.

    >>> _flow({"pen": ["red", "#f00"], "image": "a, b.jpg"})
    '{pen: [red, "#f00"], image: "a, b.jpg"}'
    """
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    needs_no_quotes = isinstance(value, str) and re.fullmatch(r"-?\w[\w./%-]*", value)
    if needs_no_quotes and value != "null":
        return str(value)
    return json.dumps(value, ensure_ascii=False)
