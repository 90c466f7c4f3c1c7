"""Print pip constraints that pin each dependency to the lowest version that it may have."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text("utf-8"))
for requirement in map(Requirement, project["project"]["dependencies"]):
    floors = [bound.version for bound in requirement.specifier if bound.operator in (">=", "==")]
    if len(floors) != 1:
        raise SystemExit(f"{requirement} needs one lowest version. State it with >=.")
    if requirement.marker is None or requirement.marker.evaluate():
        print(f"{requirement.name}=={floors[0]}")
