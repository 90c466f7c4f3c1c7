"""A recipe before validation: open to overrides, and able to say where each value came from."""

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
from plotkit.recipe.dotted import assign, resolve
from plotkit.recipe.fields import Edition
from plotkit.recipe.schema.layers import layer_names
from plotkit.recipe.schema.recipe import Recipe, SvgSettings, tidy_recipe
from plotkit.recipe.schema.section import Section, first_error, origin_of, tidy
from plotkit.recipe.schema.values import AUTO

S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class RawRecipe:
    data: dict[str, Any]
    #: The file it came from, for messages.
    source: str = ""
    #: What its files are called unless the user says otherwise.
    stem: str = "sheet"
    inputs: Inputs = field(default_factory=Inputs)
    #: Set for the recipe of a file that holds one pen's share of the sheet.
    only_pen: str | None = None
    only_tile: int | None = None
    #: The pieces that follow it on a ganged sheet. With None it is alone, and is repeated.
    others: tuple["RawRecipe", ...] | None = None
    #: What the files of that sheet are called.
    gang_name: str = ""
    #: The files that it extends.
    bases: tuple[Path, ...] = ()
    #: The schema that its dotted keys refer to.
    root: type[Section] = Recipe
    #: Its one layer came from a command line, whose user never saw the keys that lead to it.
    from_flags: bool = False
    edition: Edition = field(default_factory=Edition)
    #: Dotted keys that the command line has set, which outranks a sweep's table.
    fixed: tuple[str, ...] = ()
    #: Dotted keys whose values an SVG recorded as the results of `auto`.
    settled: tuple[str, ...] = ()
    #: The keys of `output.gcode` that hold code from an SVG, which the user has not agreed to.
    untrusted: tuple[str, ...] = ()

    @property
    def gcode(self) -> dict[str, Any]:
        """The unchecked keys of `output.gcode`."""
        return dict(self.data.get("output", {}).get("gcode", {}))

    def tidied(self) -> "RawRecipe":
        with self.blame():
            return replace(self, data=tidy_recipe(self.data))

    def set(self, key: str, value: Any) -> "RawRecipe":
        """With the value at a dotted key replaced."""
        changed = replace(self, data=copy.deepcopy(self.data))
        before = changed.gcode if self.untrusted else {}
        try:
            assign(changed.data, key, value, self.root)
        except InputError as error:
            cause = (
                error if _knows(self.root, self.data, key) else _elsewhere(self.data, key, error)
            )
            raise self._place(cause, getattr(key, "origin", self.source), Subject(key)) from None
        others = self.others and tuple(other.set(key, value) for other in self.others)
        # Code that the user has typed in its place is their own.
        untrusted = tuple(x for x in self.untrusted if changed.gcode.get(x) is before.get(x))
        return replace(changed, others=others, untrusted=untrusted)

    def choose_again(self) -> "RawRecipe":
        """Put `auto` back wherever an SVG recorded its result, so that it follows a change."""
        raw = replace(self, settled=(), others=None)
        for key in self.settled:
            raw = raw.set(key, AUTO)
        return replace(raw, others=self.others and tuple(x.choose_again() for x in self.others))

    @property
    def wants_seed(self) -> bool:
        return str(self.data.get("seed")).strip().lower() == "random"

    def seeded(self) -> "RawRecipe":
        """With a number in place of `seed: random`."""
        return self.set("seed", random_seed()) if self.wants_seed else self

    def validate(self) -> Recipe:
        with self.blame():
            return Recipe.model_validate(self.data)

    def validate_as(self, section: type[S]) -> S:
        with self.blame():
            try:
                return section.model_validate(tidy(section, self.data))
            except ValidationError as error:
                raise first_error(error) from None

    @contextmanager
    def blame(self) -> Iterator[None]:
        """Put the file, line and key before the message of an `InputError`."""
        try:
            yield
        except InputError as error:
            origin = origin_of(self.data, error._key) or self.source
            raise self._place(error, origin, self._find_subject(error._key)) from None

    def _place(self, error: InputError, origin: str, subject: Subject) -> InputError:
        if origin == "--set":
            origin, subject = f"--set {subject.typed}", replace(subject, typed="")
        elif origin.startswith("--"):  # Any other option says all that the key would.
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
            steps[1] = layer = layer_names(plain[: steps[1] + 1])[-1]
        return Subject(".".join(map(str, steps)), key, layer)


def random_seed() -> int:
    return secrets.randbelow(1_000_000_000)


def validated(section: type[S], keys: dict[str, Any]) -> S:
    """One section on its own, from a function's arguments."""
    return RawRecipe(keys).validate_as(section)


def _elsewhere(data: dict[str, Any], key: str, unknown: InputError) -> InputError:
    """For a key that is unknown here: where it does belong, if anywhere."""
    if _knows(Recipe, data, key):
        return InputError("this does not apply to an SVG. Use an `svg` layer in a recipe.")
    if _knows(SvgSettings, data, key):
        return InputError("this applies to an SVG, not to a recipe. Remove it.")
    return unknown


def _knows(root: type[Section], data: dict[str, Any], key: str) -> bool:
    try:
        return bool(resolve(data, key, root))
    except InputError:
        return False
