"""The manual's examples run, in the order that a reader meets them.

A `sh` block is run line by line, a `python` block is executed, and a `yaml`, `toml` or `csv`
block is saved under the name in its first line. Indented blocks cannot run here.
"""

import re
import shlex
import shutil
import subprocess
import sys

import pytest
import vpype_cli
from helpers import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples(run, here, page):
    shutil.copy(ROOT / "configs/coffee.jpg", "photo.jpg")
    shutil.copy(ROOT / "configs/garden.ifs", ".")
    shutil.copy(ROOT / "tests/frozen/v1/logo.svg", "drawing.svg")
    shutil.copy(ROOT / "docs/pictures/logo.svg", ".")
    names = {"__name__": "example"}
    for language, code in blocks(page):
        if language in ("yaml", "toml", "csv"):
            (here / code.split()[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            if "vsketch" in code:
                pytest.importorskip("vsketch")
            exec(code, names)
        else:
            for line in code.splitlines():
                program, *args = shlex.split(line, comments=True)
                if program == "vpype":
                    vpype_cli.cli.main(args, standalone_mode=False)
                else:
                    result = run(*args)
                    assert (program, result.code) == ("plotkit", 0), f"{line}\n{result.err}"
    if "Lace" in names:
        assert len(names["Lace"].execute(finalize=True).vsk.document.layers) == 2


@pytest.mark.parametrize("page", [*PAGES, ROOT / "gallery/README.md"], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")([^)"#]+)', page.read_text(encoding="utf-8"))
    assert [link for link in links if "://" not in link and not (page.parent / link).exists()] == []


def test_the_reference_is_up_to_date():
    made = subprocess.check_output([sys.executable, "-X", "utf8", ROOT / "docs/reference.py"])
    stored = (ROOT / "docs/reference.md").read_bytes()
    assert made.splitlines() == stored.splitlines(), "run `make reference`"
