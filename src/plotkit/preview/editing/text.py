"""Changing a recipe's YAML text, with its comments and layout kept.

`edit_text` applies the controls' edits, through ruamel.yaml's round trip. That keeps comments,
quotes, anchors and each part's flow or block style, but may even out the spacing.

A layer or a photo is often added to a text that no control has touched, so `add_layer` and
`replace_photo` leave every other character alone. They splice the new value in at the position that
the parser reports. Then they read the result back, and refuse it if anything else has changed.
"""

import copy
import io
import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import chain, repeat
from typing import Any, NamedTuple

from pydantic import BaseModel
from ruamel.yaml import YAML
from ruamel.yaml.comments import CommentedMap, CommentedSeq
from ruamel.yaml.composer import Composer
from ruamel.yaml.error import YAMLError
from ruamel.yaml.events import AliasEvent
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode
from ruamel.yaml.scalarstring import DoubleQuotedScalarString

from plotkit.errors import InputError, KeyPath, say
from plotkit.preview.editing.source import Keys, Source
from plotkit.preview.editing.store import find_free_name
from plotkit.recipe.dotted import read_value
from plotkit.recipe.schema.layers import KINDS, list_layer_names
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import Section, list_parameters, normalize_key, walk_path
from plotkit.recipe.yaml_text import hide_colors, read_documents, show_colors

_COPIED = "# Copied from the recipe that this one extends, since a list here replaces its list."
#: The start and end of a span of the text, and what to put in its place.
_Change = tuple[int, int, str]


class Edit(BaseModel):
    """One change to a recipe. It sets the value at a path, or removes it if the value is None.

    With `to`, it moves a layer to that index instead. With `rename`, it gives a pen that name.
    """

    path: list[str | int]
    value: Any = None
    to: int | None = None
    rename: str | None = None


def edit_text(source: Source, edits: list[Edit]) -> Source:
    """Apply exactly these edits. `controls.edit_recipe` also keeps the recipe sound."""
    if not edits:
        return source
    meaning = read_documents(source.text, source.name)
    yaml = _make_yaml_like(source.text)
    try:
        root = yaml.load(hide_colors(source.text))
        if read_documents(_dump_text(yaml, root), source.name) != meaning:
            raise YAMLError
    except (YAMLError, ValueError):
        raise InputError(
            "the controls cannot rewrite this recipe safely. Edit the text, or make it a single "
            "recipe with no commas inside numbers."
        ) from None
    try:
        for edit in edits:
            _apply_edit(root, Recipe, edit.path, edit)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(
            "that part is not in this text. Edit the file that it comes from."
        ) from None
    return source.with_text(_dump_text(yaml, root))


def add_layer(source: Source, layer: Keys) -> tuple[Source, str]:
    """Add a layer after the others. Also give its name, which gets a number if it is taken."""
    taken = list_layer_names(_read_layers(source))
    layer = layer | {"name": find_free_name(layer["name"], lambda name: name not in taken)}
    return _splice(source, ("layers", len(taken)), layer), layer["name"]


def replace_photo(source: Source, name: str, photo: str) -> Source | None:
    """Give the named layer another image. Return None if there is no such layer with an image."""
    layers = _read_layers(source)
    for index, own_name in enumerate(list_layer_names(layers)):
        for kind in KINDS:
            if own_name == name and "image" in layers[index].get(kind, {}):
                return _splice(source, ("layers", index, kind, "image"), photo)
    return None


def copy_inherited_layers(source: Source) -> Source:
    """Write any layers that come from `extends` into the text, so that they can be edited."""
    root = _compose(source.text)
    if _has_own_layers(root) or not (layers := _read_layers(source)):
        return source
    return source.with_text(_write_layer_list(source.text, root, layers, is_inherited=True))


@contextmanager
def asking_to_mend() -> Iterator[None]:
    """Reword a fault in the recipe, for someone who has just tried to add to it."""
    try:
        yield
    except InputError as error:
        raise InputError(say("correct the recipe first, then add it again. {}", error)) from None


# The round trip, for the controls' edits.


def _make_yaml_like(text: str) -> YAML:
    """Set up a reader and writer that indents as this text does."""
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


def _dump_text(yaml: YAML, root: Any) -> str:
    text = io.StringIO()
    yaml.dump(root, text)
    return show_colors(text.getvalue())


def _apply_edit(holder: Any, section: type[Section], path: list[str | int], edit: Edit) -> None:
    """Walk down the rest of the edit's path, and write out shorthands and aliases on the way."""
    name, *rest = path
    parameter = list_parameters(section)[str(name)]
    key = next((key for key in holder if normalize_key(section, key) == name), name)
    if rest and parameter.container:
        if holder.get(key) is None:
            holder[key] = CommentedSeq() if parameter.container is tuple else CommentedMap()
            if parameter.container is tuple:
                raise LookupError  # The layers come from a recipe that this one extends.
        holder, (key, *rest) = holder[key], rest
        key = key if isinstance(key, int) else next((k for k in holder if str(k) == key), key)
    if not rest:
        _set_value(holder, key, edit)
        return
    assert parameter.section is not None
    inner = holder[key] if isinstance(key, int) and isinstance(holder, list) else holder.get(key)
    if inner is None and edit.value is None:
        return  # There is nothing to remove.
    if not isinstance(inner, dict):
        inner = _make_node({} if inner is None else {str(parameter.section.key_for(inner)): inner})
    elif inner.anchor.value or key not in getattr(holder, "_ok", [key]):  # type: ignore[attr-defined]
        inner = _make_node(dict(inner))  # It is shared by an alias, so change a copy.
    holder[key] = inner
    _apply_edit(inner, parameter.section, rest, edit)


def _set_value(holder: Any, key: Any, edit: Edit) -> None:
    if edit.to is not None:
        holder[key], holder[edit.to] = holder[edit.to], holder[key]
    elif edit.rename is not None:
        _rename_pen(holder, key, edit.rename)
    elif isinstance(holder, list):
        if edit.value is None:
            del holder[key]
        else:
            holder.append(CommentedMap(_make_node(edit.value)))
    elif edit.value is not None:
        is_typed_list = (
            isinstance(edit.value, str)
            and edit.value.startswith("[")
            and key not in ("name", "lines", "template", "text")
        )
        holder[key] = _make_node(
            read_value(edit.value, "the control") if is_typed_list else edit.value
        )
    elif key in holder.ca.items and edit.path[:-1] != ["pens"]:
        holder[key] = None  # Removing the key would take its comment along.
    else:
        holder.pop(key, None)


def _rename_pen(holder: Any, key: Any, name: str) -> None:
    if name in map(str, holder):
        raise InputError(f"there is a pen {name!r} already. Choose another name.")
    place = list(holder).index(key)
    comment = holder.ca.items.pop(key, None)
    holder.insert(place, _make_node(name), holder.pop(key))
    if comment:
        holder.ca.items[name] = comment


def _make_node(value: Any) -> Any:
    """Make a value look as a person would type it: numbers bare, and groups on one line."""
    if isinstance(value, dict | list):
        node: Any = (
            CommentedMap({str(key): _make_node(item) for key, item in value.items()})
            if isinstance(value, dict)
            else CommentedSeq(map(_make_node, value))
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


# Splicing, for a new layer or photo.


class _Alias(NamedTuple):
    """A use of an anchor, such as `*shared`, with its own position in the text."""

    target: Node
    start_mark: Any
    end_mark: Any


class _AliasComposer(Composer):
    """A composer that keeps aliases. The usual one gives the anchor's node in their place."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        event = self.parser.peek_event()
        node = super().compose_node(parent, index)
        is_alias = isinstance(event, AliasEvent)
        return _Alias(node, event.start_mark, event.end_mark) if is_alias else node


def _read_layers(source: Source) -> list[Keys]:
    with asking_to_mend():
        return list(source.read_keys().get("layers", []))


def _splice(source: Source, path: KeyPath, value: Any) -> Source:
    """Write a value into the layers, and check that the recipe is otherwise the same."""
    before = source.read_keys()
    after = _put_value(before, path, value)
    with suppress(InputError, LookupError, YAMLError):
        root = _compose(source.text)
        if _has_own_layers(root):
            text = _write_value(source.text, root, path, before, after)
        else:
            text = _write_layer_list(source.text, root, after["layers"], bool(before.get("layers")))
        if root and text.startswith(f"{source.text}\n"):
            text = _close_final_block(text, root)
        result = source.with_text(text)
        if result.read_keys() == after:
            return result
    wanted = value if isinstance(value, dict) else {path[-1]: value}
    raise InputError(
        "this cannot be put in without changing other parts of the recipe. "
        f"Type it in yourself: {_format_inline(wanted)}"
    )


def _put_value(keys: Keys, path: KeyPath, value: Any) -> Keys:
    """Copy a recipe's keys, with a new last layer or with another value inside a layer."""
    keys = {"layers": []} | copy.deepcopy(keys)
    holder: Any = keys
    for step in path[:-1]:
        holder = holder[step]
    if isinstance(holder, list):
        holder.append(value)
    else:
        holder[path[-1]] = value
    return keys


def _write_value(text: str, root: Any, path: KeyPath, before: Any, after: Any) -> str:
    """Follow the path as far as the text spells it out, and write the new value there.

    `before` and `after` are the recipe's keys. Any alias of a node on the way is written out, so
    that it keeps its old value.
    """
    sections = {depth: parameter.owner for depth, parameter in walk_path(Recipe, path)}
    node, changes = root, []
    for depth, step in enumerate(path):
        if not isinstance(node, MappingNode | SequenceNode):
            break  # An alias or a shorthand stands for the rest of the path.
        child, after = _find_child(node, step, sections.get(depth)), after[step]
        if child is None:
            changes.append(_add_child(text, node, step, after))
            node = None
            break
        node, before = child, before[step]
        old = show_colors(node.value) if isinstance(node, ScalarNode) else before
        changes += [_overwrite(text, alias, old) for alias in _find_aliases(root, node)]
    if node is not None:
        changes.append(_overwrite(text, node, after))
    for start, end, replacement in sorted(changes, reverse=True):
        text = text[:start] + replacement + text[end:]
    return text


def _overwrite(text: str, node: Any, value: Any) -> _Change:
    start = node.start_mark.index
    # The span of a `|` or `>` block includes the line breaks after it, and any comment on its
    # first line. Both must stay.
    old = text[start : node.end_mark.index].rstrip()
    header = re.match(r"[|>]\S*(.*)", old)
    return start, start + len(old), _format_inline(value) + (header[1] if header else "")


def _add_child(text: str, node: Any, step: str | int, value: Any) -> _Change:
    """Put a key at the start of a mapping, or a layer at the end of a list, in the node's style."""
    if isinstance(node, MappingNode):
        first = node.value[0][0].start_mark
        gap = ", " if node.flow_style else "\n" + " " * first.column
        return first.index, first.index, f"{step}: {_format_inline(value)}{gap}"
    if node.flow_style:
        at = node.value[-1].end_mark.index if node.value else node.end_mark.index - len("]")
        return at, at, (", " if node.value else "") + _format_inline(value)

    lines = text.removesuffix("\n").split("\n")
    first_item = next(line for line in lines[node.start_mark.line :] if re.match(r"\s*-", line))
    indent = " " * first_item.index("-")
    end = node.end_mark.line if node.end_mark.index < len(text) else len(lines)
    # Blank lines and outdented comments after the last layer belong to what follows the list,
    # unless a `|+` block keeps them as part of its value.
    keeps_blanks = re.search(r"[|>]\+", text[node.value[-1].start_mark.index : node.end_mark.index])
    while not keeps_blanks and re.fullmatch(rf"\s*|\s{{0,{len(indent)}}}#.*", lines[end - 1]):
        end -= 1
    dashes = chain("-", repeat(" "))
    keys = (f"\n{indent}{next(dashes)} {key}: {_format_inline(x)}" for key, x in value.items())
    at = len("\n".join(lines[:end]))
    return at, at, "".join(keys) + ("\n" if at == len(text) else "")


def _write_layer_list(text: str, root: Any, layers: list[Keys], is_inherited: bool) -> str:
    """Write `layers` into a text that has no such list of its own."""
    if root and root.flow_style:
        at = root.start_mark.index + len("{")
        return f"{text[:at]}layers: {_format_inline(layers)}, {text[at:]}"
    items = "".join(f"\n  - {_format_inline(layer)}" for layer in layers)
    if bare_key := re.search(r"(?mi)^layers:[ \t]*(#.*)?$", text):
        return text[: bare_key.end()] + items + text[bare_key.end() :]
    note = f"{_COPIED}\n" if is_inherited else ""
    at = root.end_mark.index if root else len(text)
    line_break = "\n" if at and text[at - 1] != "\n" else ""
    return f"{text[:at]}{line_break}{note}layers:{items}\n{text[at:]}"


def _close_final_block(text: str, node: Any) -> str:
    """Keep a final `|` block from taking in the line break that was added after it, with `|-`."""
    while isinstance(node, MappingNode | SequenceNode) and node.value:
        node = node.value[-1][1] if isinstance(node, MappingNode) else node.value[-1]
    if not isinstance(node, ScalarNode) or node.style not in ("|", ">") or node.value[-1:] == "\n":
        return text
    at = node.start_mark.index
    return text[:at] + re.sub(r"([|>]\d?)[+-]?", r"\1-", text[at:], count=1)


def _compose(text: str) -> MappingNode | None:
    """Parse the recipe into nodes that know their positions in the text. An empty one has none."""
    # Tidy the text as the recipe's reader does, but keep every character in its place.
    plain = hide_colors(text.replace("\u00a0", " ")).replace("\t", " ")
    yaml = YAML(typ="safe", pure=True)
    yaml.Composer = _AliasComposer
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Reusing an anchor's name is valid YAML.
        return next((x for x in yaml.compose_all(plain) if isinstance(x, MappingNode)), None)


def _has_own_layers(root: MappingNode | None) -> bool:
    return bool(root) and isinstance(_find_child(root, "layers", Recipe), SequenceNode | _Alias)


def _find_child(node: Any, step: Any, section: type[Section] | None) -> Any:
    """Find a list's item, or a section's key in any spelling. A key from `<<` has no node."""
    if section is None:
        return node.value[step] if step < len(node.value) else None
    for key, value in node.value:
        is_plain = isinstance(key, ScalarNode) and key.value != "<<"
        if is_plain and normalize_key(section, key.value) == step:
            return value
    return None


def _find_aliases(node: Any, target: Any) -> Iterator[_Alias]:
    if isinstance(node, _Alias) and node.target is target:
        yield node
    elif isinstance(node, MappingNode | SequenceNode):
        for child in chain(*node.value) if isinstance(node, MappingNode) else node.value:
            yield from _find_aliases(child, target)


def _format_inline(value: Any) -> str:
    """Write a value as YAML on one line.

    >>> _format_inline({"pen": ["red", "#f00"], "image": "a, b.jpg"})
    '{pen: [red, "#f00"], image: "a, b.jpg"}'
    """
    if isinstance(value, dict):
        return (
            "{"
            + ", ".join(
                f"{_format_inline(key)}: {_format_inline(item)}" for key, item in value.items()
            )
            + "}"
        )
    if isinstance(value, list):
        return "[" + ", ".join(map(_format_inline, value)) + "]"
    needs_no_quotes = isinstance(value, str) and re.fullmatch(r"-?\w[\w./%-]*", value)
    if needs_no_quotes and value != "null":
        return str(value)
    return json.dumps(value, ensure_ascii=False)
