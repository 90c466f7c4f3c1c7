"""Read YAML as plain lists, mappings and text, and write a recipe as YAML.

Every scalar stays text until the schema says what it is, so a layer named `no`, the seed `010` and
the colour `001100` all mean what they look like. Each remembers its file and line.
"""

import io
import re
import warnings
from itertools import pairwise
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode, SequenceNode

from plotkit.errors import FileLine, InputError, Subject, quote, say
from plotkit.files.names import BACKSLASH_ADVICE
from plotkit.limits import MAX_RECIPE_BYTES
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.recipe import Recipe
from plotkit.recipe.schema.section import locate_text
from plotkit.recipe.schema.versions import VERSION

_MAX_VALUES = 100_000
_MAX_DEPTH = 20

# YAML would read `color: #00cc00` as a comment, so the # hides behind a private character.
_HASH = "\uf8f0"
_BARE_COLOR = re.compile(
    r"(?im)((?:colou?r\s*:[ \t]+(?:\[[^\]\n]{0,200}?)?|^[ \t]*-[ \t]+))"
    r"#(?=(?:[0-9a-f]{6}|[0-9a-f]{3})[ \t]*(?:$|[,}\]#]))"
)
_BARE_PEN = re.compile(r"(?i)(:[ \t]+)#(?=[0-9a-f]{6}[ \t]*(?:\n|$|[,}]))")
_HASH_ADVICE = 'YAML reads everything after " #" as a comment. Put the value in quotes.'
# Print #1, Table #{table} and #AdaAndTom are words to draw, where #faded would be a comment.
_HASH_IN_WORDS = re.compile(r" #([\d{]|[A-Za-z][a-z]+[A-Z\d]\w*(?=\n|$))")
_BRACE_ADVICE = 'YAML reads a brace at the start as a group of keys. Use quotes: "{guest}".'
_CURLY_ADVICE = 'curly quotes do not work in a recipe. Use straight ones (").'
#: Each curly quote that can open a text, and the one that closes it.
_CURLY = {"“": "”", "‘": "’", "„": "“", "”": "”"}


def read_documents(text: str, source: str) -> list[Any]:
    """Read the documents in a YAML stream, and leave out the empty ones."""
    if len(text) > MAX_RECIPE_BYTES:
        raise InputError(f"{source} is over the limit of 1 MB for a recipe. Shorten it.")
    text = hide_colors(text.replace("\u00a0", " "))
    text = re.sub(r"(?m)(?<![ \t])[ \t]+$", "", text)
    _check_nesting(text, source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Reusing an anchor's name is valid YAML.
            nodes = list(YAML(typ="safe", pure=True).compose_all(text))
    except YAMLError as error:
        raise _explain_yaml_error(error, text, source) from None
    except (RecursionError, ValueError, AssertionError, OverflowError):
        raise InputError(f"{source} is not YAML that plotkit can read. Simplify it.") from None
    converter = _Converter(text, source)
    documents = [converter.convert(node, 0) for node in nodes]
    return [document for document in documents if document not in (None, "")]


def write_recipe(recipe: Recipe) -> str:
    """Write a checked recipe as YAML that a person can edit, without its defaults."""
    data = recipe.model_dump(mode="json", exclude_defaults=True)
    # A few defaults depend on other keys, and then leaving one out would change the picture.
    if RawRecipe(data).tidy_keys().validate() != recipe:
        data = recipe.model_dump(mode="json", exclude_none=True)
    return write_yaml(data)


def write_yaml(data: dict[str, Any]) -> str:
    """Write a recipe's data as YAML, with the format's version first."""
    yaml = YAML(typ="safe", pure=True)
    yaml.default_flow_style, yaml.width = None, 100
    yaml.representer.sort_base_mapping_type_on_output = False
    text = io.StringIO()
    yaml.dump({"version": VERSION} | data, text)
    return text.getvalue()


def hide_colors(text: str) -> str:
    """Disguise the # of each unquoted colour code. `show_colors` undoes this."""
    count = 1
    while count:  # Each pass hides one more of the colours in a list.
        text, count = _BARE_COLOR.subn(rf"\1{_HASH}", text)
    return _BARE_PEN.sub(rf"\1{_HASH}", text)


def show_colors(text: str) -> str:
    return text.replace(_HASH, "#")


def _check_nesting(text: str, source: str) -> None:
    """Refuse text that is far too deep or too long, before the slow YAML scanner starts on it."""
    if re.search(r"(?:[\[{]\s*){50}", text):
        raise InputError(f"{source} is nested too deeply. Remove some brackets.")
    if text.count(",") + text.count(": ") + text.count("- ") > _MAX_VALUES:
        raise InputError(f"{source} holds more than {_MAX_VALUES:,} values. Shorten it.")


class _Converter:
    """Turns YAML nodes into plain data, and refuses what YAML would misread."""

    def __init__(self, text: str, source: str) -> None:
        self._text, self._source = text, source
        self._values = 0

    def _find_origin(self, node: Node) -> str:
        is_option = self._source.startswith("--")
        return self._source if is_option else FileLine.of(self._source, node.start_mark.line + 1)

    def _make_error_at(self, node: Node, message: str) -> InputError:
        return _make_error(self._find_origin(node), message)

    def convert(self, node: Node, depth: int) -> Any:
        self._values += 1 + (len(node.value) // 100 if isinstance(node, ScalarNode) else 0)
        if self._values > _MAX_VALUES or depth > _MAX_DEPTH:
            raise self._make_error_at(
                node,
                f"with its aliases written out, the recipe has over {_MAX_VALUES:,} values or "
                f"{_MAX_DEPTH} levels. Use fewer aliases.",
            )
        tag = str(node.tag)
        if not re.fullmatch(r"tag:yaml\.org,2002:[a-z]+", tag):
            raise self._make_error_at(
                node,
                f"YAML reads {quote(tag)} as a tag, which a recipe cannot have. Put the value in "
                "quotes.",
            )
        if isinstance(node, MappingNode):
            return self._convert_mapping(node, depth)
        if isinstance(node, SequenceNode):
            self._check_commas(node)
            return [self.convert(item, depth + 1) for item in node.value]
        return self._convert_scalar(node)

    def _convert_scalar(self, node: Any) -> str | None:
        text = show_colors(node.value)
        if node.style is None:
            if text in ("~", "null"):
                return None
            if text[:1] in _CURLY:
                if len(text) < 2 or text[-1] not in (_CURLY[text[0]], text[0]):
                    raise self._make_error_at(node, _CURLY_ADVICE)
                text = text[1:-1]
        return locate_text(text, self._find_origin(node))

    def _convert_mapping(self, node: MappingNode, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        inherited: dict[str, Any] = {}
        last = None
        for key_node, value_node in node.value:
            key, value = self.convert(key_node, depth + 1), self.convert(value_node, depth + 1)
            if not isinstance(key, str):
                raise self._make_error_at(key_node, "a key must be a word. Put this one in quotes.")
            if key.lower() == "template" and isinstance(value, dict):
                raise self._make_error_at(key_node, _BRACE_ADVICE)
            if value == "":  # YAML places a missing value at whatever comes next.
                value = locate_text("", self._find_origin(key_node))
            elif key.lower() in ("name", "text", "lines", "template"):
                self._check_hash(value_node)
            if last and value == "" and _is_split_number(last[1], key_node):
                # In braces, YAML ends `0,3mm` and `100,000` at the comma.
                own[last[0]] = locate_text(f"{own[last[0]]},{key}", self._find_origin(key_node))
                last = last[0], key_node
            elif key == "<<":
                for base in reversed(value if isinstance(value, list) else [value]):
                    if not isinstance(base, dict):
                        raise self._make_error_at(
                            key_node,
                            "'<<' can only copy a group of keys. Name such a group after it.",
                        )
                    inherited |= base
            elif key in own:
                raise self._make_error_at(
                    key_node, f"duplicate key {quote(key)}. Remove one of the two."
                )
            else:
                own[key] = value
                last = key, value_node
        return {key: value for key, value in inherited.items() if key not in own} | own

    def _check_hash(self, node: Node) -> None:
        """Refuse unquoted words such as `Print #1`, which YAML would cut down to `Print`."""
        for item in node.value if isinstance(node, SequenceNode) else [node]:
            is_cut = _HASH_IN_WORDS.match(self._text, item.end_mark.index)
            if isinstance(item, ScalarNode) and not item.style and is_cut:
                raise self._make_error_at(item, _HASH_ADVICE)

    def _check_commas(self, node: SequenceNode) -> None:
        """Refuse a list in which a comma may be part of a number, as in [1,000, 5]."""
        pairs = list(pairwise(node.value))
        spaced = not all(_is_split_number(a, b) for a, b in pairs)
        for a, b in pairs:
            pattern = r"\d{3}|\d+\s*[a-z%]+" if spaced else r"0\d\d"
            if _is_split_number(a, b) and re.fullmatch(pattern, b.value):
                raise self._make_error_at(
                    a,
                    f"'{a.value},{b.value}' could be one number or two. Put a space after the "
                    "comma, or write the number without it.",
                )


def _is_split_number(a: Node, b: Node) -> bool:
    """Say whether two plain scalars are digits with only a comma between them."""
    return (
        all(isinstance(node, ScalarNode) and node.style is None for node in (a, b))
        and a.end_mark.index + 1 == b.start_mark.index
        and a.value[-1:].isdigit()
        and b.value[:1].isdigit()
    )


def _explain_yaml_error(error: YAMLError, text: str, source: str) -> InputError:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        number = text.count("\n", 0, getattr(error, "position", 0)) + 1
        return _make_error(
            FileLine.of(source, number), "this is not text. Save the recipe as plain text."
        )
    opened = getattr(error, "context_mark", None)
    context = getattr(error, "context", None) or ""
    if opened and ("flow" in context or "quoted" in context or "simple key" in context):
        mark = opened
    line = text.split("\n")[min(mark.line, text.count("\n"))]
    cause = f"{getattr(error, 'problem', 'bad YAML')}. Check the indentation, quotes and brackets."
    if "escape" in cause:
        cause = BACKSLASH_ADVICE
    elif line.startswith("```"):
        cause = "this line was copied along with the recipe. Remove each line that starts with ```."
    elif "\t" in line:
        cause = "YAML does not allow a tab here. Use spaces."
    elif any(mark in line for mark in _CURLY):
        cause = _CURLY_ADVICE
    elif re.search(r"(?i)template: +\{", line):
        cause = _BRACE_ADVICE
    elif re.search(r"[{\[][^}\]]*\s#", line):
        cause = _HASH_ADVICE
    return _make_error(FileLine.of(source, mark.line + 1), cause)


def _make_error(origin: str, cause: str) -> InputError:
    return InputError(say("{}{}", Subject(origin=origin), cause))
