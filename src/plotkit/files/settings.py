"""The folder of the user's own settings, and the machines that are saved there."""

import os
from pathlib import Path


def find_settings_folder() -> Path:
    if chosen := os.environ.get("PLOTKIT_SETTINGS_DIR"):
        return Path(chosen)
    from platformdirs import user_config_path

    return user_config_path("plotkit", appauthor=False)


def tidy_machine_name(typed: str) -> str:
    return "-".join(typed.lower().split())


def locate_machine(name: str) -> Path:
    return find_settings_folder() / "machines" / f"{name}.yaml"


def list_machine_names() -> list[str]:
    return sorted(path.stem for path in locate_machine("").parent.glob("*.yaml"))
