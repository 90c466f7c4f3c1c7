"""The recipe before it is checked, which every front end makes.

Its keys can still be overridden, and each value remembers where it was typed, so that an error can
name the file and the line, or the flag.
"""

import copy
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError

from plotkit.errors import FileLine, InputError, KeyPath, Subject, say
from plotkit.files.inputs import Inputs
from plotkit.recipe.dotted import assign_key, resolve_key
from plotkit.recipe.fields import Edition
from plotkit.recipe.schema.layers import list_layer_names
from plotkit.recipe.schema.recipe import Recipe, SvgSettings, tidy_recipe
from plotkit.recipe.schema.section import Section, convert_first_error, find_origin, tidy_section
from plotkit.recipe.schema.values import AUTO

S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class RawRecipe:
    """Unchecked keys and values, and what is known of where they came from."""

    data: dict[str, Any]
    #: The file it came from, for messages.
    source: str = ""
    #: What its files are called unless the user says otherwise.
    stem: str = "sheet"
    inputs: Inputs = field(default_factory=Inputs)
    #: If it came from the file of one pen or of one tile, these say which.
    only_pen: str | None = None
    only_tile: int | None = None
    #: The pieces that follow it on a ganged sheet. If this is None, it is repeated instead.
    others: tuple["RawRecipe", ...] | None = None
    #: What the files of that ganged sheet are called.
    gang_name: str = ""
    #: The files that it extends.
    bases: tuple[Path, ...] = ()
    #: The schema that its dotted keys refer to.
    root: type[Section] = Recipe
    #: Whether a command made its one layer. Messages then leave out the keys that lead to it.
    from_flags: bool = False
    edition: Edition = field(default_factory=Edition)
    #: Dotted keys that the command line has set. A sweep's table cannot change those.
    fixed: tuple[str, ...] = ()
    #: Dotted keys whose values an SVG recorded as the results of `auto`.
    settled: tuple[str, ...] = ()
    #: The keys of `output.gcode` that hold code from an SVG, which the user has not agreed to.
    untrusted: tuple[str, ...] = ()

    @property
    def gcode(self) -> dict[str, Any]:
        """The unchecked keys of `output.gcode`."""
        return dict(self.data.get("output", {}).get("gcode", {}))

    def tidy_keys(self) -> "RawRecipe":
        """Spell the keys as the schema does, and write shorthands out."""
        with self.blame():
            return replace(self, data=tidy_recipe(self.data))

    def set(self, key: str, value: Any) -> "RawRecipe":
        """Return a copy with the value at a dotted key replaced."""
        changed = replace(self, data=copy.deepcopy(self.data))
        before = changed.gcode if self.untrusted else {}
        try:
            assign_key(changed.data, key, value, self.root)
        except InputError as error:
            cause = (
                error
                if _has_key(self.root, self.data, key)
                else _explain_misplaced_key(self.data, key, error)
            )
            raise self._add_origin(
                cause, getattr(key, "origin", self.source), Subject(key)
            ) from None
        others = self.others and tuple(other.set(key, value) for other in self.others)
        # Code that the user has typed in its place is their own.
        untrusted = tuple(x for x in self.untrusted if changed.gcode.get(x) is before.get(x))
        return replace(changed, others=others, untrusted=untrusted)

    def restore_auto(self) -> "RawRecipe":
        """Put `auto` back wherever an SVG recorded its result, so that it follows a change."""
        raw = replace(self, settled=(), others=None)
        for key in self.settled:
            raw = raw.set(key, AUTO)
        return replace(raw, others=self.others and tuple(x.restore_auto() for x in self.others))

    @property
    def wants_seed(self) -> bool:
        return str(self.data.get("seed")).strip().lower() == "random"

    def pick_seed(self) -> "RawRecipe":
        """Replace `seed: random` with a number."""
        return self.set("seed", pick_random_seed()) if self.wants_seed else self

    def validate(self) -> Recipe:
        with self.blame():
            return Recipe.model_validate(self.data)

    def validate_as(self, section: type[S]) -> S:
        with self.blame():
            try:
                return section.model_validate(tidy_section(section, self.data))
            except ValidationError as error:
                raise convert_first_error(error) from None

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Put the file, line and key before the message of an `InputError`."""
        try:
            yield
        except InputError as error:
            origin = find_origin(self.data, error._key) or self.source
            raise self._add_origin(error, origin, self._find_subject(error._key)) from None

    def _add_origin(self, error: InputError, origin: str, subject: Subject) -> InputError:
        if origin == "--set":
            origin, subject = f"--set {subject.typed}", replace(subject, typed="")
        elif origin.startswith("--"):  # The flag's name says as much as the key would.
            subject = replace(subject, typed="")
        is_in_recipe = (origin.file if isinstance(origin, FileLine) else origin) == self.source
        return InputError(
            say("{}{}", replace(subject, origin=origin, is_in_recipe=is_in_recipe), error)
        )

    def _find_subject(self, key: KeyPath) -> Subject:
        steps, layer = list(key), ""
        layers = self.data.get("layers") if isinstance(self.data, dict) else None
        if len(steps) > 1 and steps[0] == "layers" and isinstance(steps[1], int) and layers:
            if self.from_flags:
                return Subject(".".join(map(str, steps[3:])), key)
            plain = [layer if isinstance(layer, dict) else {} for layer in layers]
            steps[1] = layer = list_layer_names(plain[: steps[1] + 1])[-1]
        return Subject(".".join(map(str, steps)), key, layer)


def pick_random_seed() -> int:
    return secrets.randbelow(1_000_000_000)


def validate_section(section: type[S], keys: dict[str, Any]) -> S:
    """Check one section on its own, such as a public function's arguments."""
    return RawRecipe(keys).validate_as(section)


def _explain_misplaced_key(data: dict[str, Any], key: str, unknown: InputError) -> InputError:
    """Make an error that says where an unknown key does belong, if it belongs anywhere."""
    if _has_key(Recipe, data, key):
        return InputError("this does not apply to an SVG. Use an `svg` layer in a recipe.")
    if _has_key(SvgSettings, data, key):
        return InputError("this applies to an SVG, not to a recipe. Remove it.")
    return unknown


def _has_key(root: type[Section], data: dict[str, Any], key: str) -> bool:
    try:
        return bool(resolve_key(data, key, root))
    except InputError:
        return False
