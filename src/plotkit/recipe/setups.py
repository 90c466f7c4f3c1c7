"""Saving the user's machines, and laying one beneath a recipe's own keys.

Each machine is a YAML file, and the one that was saved last is the usual one. A machine's keys are
never copied into a recipe, so they stay out of the SVGs that people share.
"""

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from plotkit.errors import InputError, OutputError, suggest
from plotkit.files.inputs import decode, read_bytes
from plotkit.files.settings import list_machine_names, locate_machine, tidy_machine_name
from plotkit.files.writing import write_files
from plotkit.recipe.raw import RawRecipe
from plotkit.recipe.schema.output import Gcode
from plotkit.recipe.schema.section import tidy_section
from plotkit.recipe.schema.settings import NO_MACHINE, Plotter
from plotkit.recipe.schema.setup import Setup

# In seconds: an AxiDraw's quick lift, by the maker's preview.
QUICK_LIFT_TIME = 0.17


def read_machine_name(typed: str) -> str:
    name = tidy_machine_name(typed)
    if name == NO_MACHINE or not re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
        raise InputError(
            f"{typed!r} cannot name a machine. Use a few plain letters or digits, such as desk."
        )
    return name


def load_keys(name: str) -> RawRecipe:
    """Give a machine's keys before they are checked. A new machine has none."""
    if not (path := locate_machine(name)).exists():
        return RawRecipe({}, "", root=Setup)
    return RawRecipe(_parse_keys(read_bytes(path), str(path)), str(path), root=Setup)


def load_setup(name: str) -> Setup:
    _check_saved(name)
    return load_keys(name).validate_as(Setup)


def find_usual_name() -> str | None:
    """Give the name of the usual machine, or else of any, or None if there is none."""
    names = list_machine_names()
    with suppress(OSError, ValueError):
        if (name := _locate_usual().read_text(encoding="utf-8").strip()) in names:
            return name
    return next(iter(names), None)


def save_setup(name: str, setup: Setup) -> Path:
    """Save a machine, and make it the usual one."""
    from plotkit.recipe.yaml_text import write_yaml  # It is slow to load.

    path, keys = locate_machine(name), setup.model_dump(mode="json", exclude_unset=True)
    write_files({path: write_yaml(keys).encode(), _locate_usual(): name.encode()})
    return path


def remove_setup(name: str) -> None:
    _check_saved(name)
    try:
        locate_machine(name).unlink()
    except OSError as error:
        raise OutputError(f"cannot remove {locate_machine(name)}: {error.strerror}.") from None


def choose_setup(plotter: Plotter) -> Setup | None:
    """Give the machine that a recipe names, or else a saved one of the model that it asks for."""
    if plotter.machine:
        return None if plotter.machine == NO_MACHINE else load_setup(plotter.machine)
    usual = find_usual_name()
    setups = map(load_setup, sorted(list_machine_names(), key=lambda name: name != usual))
    return next((x for x in setups if plotter.model in (None, x.plotter.model)), None)


def complete_keys(plotter: Plotter, gcode: Gcode, setup: Setup) -> tuple[Plotter, Gcode]:
    """Fill in whatever a recipe leaves out from a saved machine."""
    saved = setup.plotter.model_dump(exclude_none=True)
    if setup.quick_lift:
        saved.setdefault("lift_time", QUICK_LIFT_TIME)
    own = plotter.model_dump(exclude_none=True, exclude={"machine"})
    # Heights, speeds and code that were set for one way of lifting the pen do not suit another.
    is_alike = "profile" not in gcode.model_fields_set or gcode.profile == setup.gcode.profile
    code = setup.gcode.model_dump(exclude_unset=True, include=None if is_alike else {"origin"})
    code |= gcode.model_dump(exclude_unset=True)
    given = {key: value for key, value in code.items() if value is not None}
    return Plotter.model_validate(saved | own), Gcode.model_validate(given)


def _check_saved(name: str) -> None:
    if name not in (names := list_machine_names()):
        raise InputError(f"there is no saved machine {name!r}. {suggest(name, names)}")


def _locate_usual() -> Path:
    return locate_machine("").with_name("usual.txt")


@lru_cache(maxsize=8)  # A batch asks for each of its sheets.
def _parse_keys(content: bytes, source: str) -> dict[str, Any]:
    from plotkit.recipe.yaml_text import read_documents  # It is slow to load.

    documents = read_documents(decode(content, source), source)
    raw = RawRecipe(documents[0] if documents else {}, source)
    with raw.blame():
        return tidy_section(Setup, raw.data)
