import tomllib

import pytest
from helpers import ROOT
from packaging.requirements import Requirement


def allowed(name, version, **machine):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    applying = [
        requirement
        for requirement in map(Requirement, project["dependencies"])
        if requirement.name == name
        and (requirement.marker is None or requirement.marker.evaluate(machine))
    ]
    return bool(applying) and all(version in requirement.specifier for requirement in applying)


@pytest.mark.parametrize(
    ("system", "processor", "has_late_wheels"),
    [
        ("darwin", "x86_64", False),
        ("darwin", "arm64", True),
        ("linux", "x86_64", True),
        ("win32", "AMD64", True),
    ],
)
def test_only_intel_macs_are_held_to_an_older_numba(system, processor, has_late_wheels):
    machine = {"sys_platform": system, "platform_machine": processor}
    assert allowed("numba", "0.62.1", **machine)
    assert allowed("numba", "0.63.0", **machine) == has_late_wheels


@pytest.mark.parametrize(
    ("system", "processor", "has_wheels"),
    [
        ("darwin", "arm64", True),
        ("linux", "aarch64", True),
        ("win32", "AMD64", True),
        ("win32", "ARM64", False),
        ("linux", "armv7l", False),
        ("freebsd14", "amd64", False),
    ],
)
def test_the_heic_decoder_is_asked_for_only_where_it_has_wheels(system, processor, has_wheels):
    machine = {"sys_platform": system, "platform_machine": processor}
    assert allowed("pi-heif", "1.4.0", **machine) == has_wheels
