"""The manual's examples run, in the order that a reader meets them.

docs/manual.py says how an example is run, and which one a picture shows.
"""

import re
import subprocess
import sys
from collections import Counter

import pytest
from helpers import ROOT, few

sys.path.append(str(ROOT / "docs"))

from manual import PAGES, PICTURES, Reader, examples, pictures_in

WITH_EXAMPLES = list(filter(examples, PAGES))
SLOW = ("editions", "logos", "long-plots", "patterns", "pens", "photos", "tutorial")


def anchors(page):
    """Make anchors from the page's headings, as GitHub does."""
    prose = re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))
    headings = re.findall(r"(?m)^#+ (.+)", prose)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize(
    "page",
    few(WITH_EXAMPLES, *(page for page in WITH_EXAMPLES if page.stem not in SLOW)),
    ids=lambda page: page.name,
)
def test_examples(run, monkeypatch, page):
    # Starting a batch's workers would take longer than drawing its sheets.
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.setattr("plotkit.formats.png.MAX_PIXELS", 100_000)  # Nobody looks at them here.

    def plotkit(args):
        result = run(*args)
        assert result.code == 0, f"{args}\n{result.err}"

    reader = Reader(plotkit)
    for example in examples(page):
        if "vsketch" in example.code:
            pytest.importorskip("vsketch")
        written = reader.follow(example)
        assert written or not example.pictures, f"{example.pictures} has nothing to show"
    if "Lace" in reader.names:
        assert len(reader.names["Lace"].execute(finalize=True).vsk.document.layers) == 2


def test_each_picture_belongs_to_one_example():
    owned = Counter(name for page in PAGES for x in examples(page) for name in x.pictures)
    shown = Counter(name for x in PAGES for name in pictures_in(x.read_text(encoding="utf-8")))
    stored = Counter(path.name for path in PICTURES.glob("*.png"))
    assert owned == shown == stored, "run `make pictures`"


def test_the_pictures_are_small():
    assert sum(path.stat().st_size for path in PICTURES.iterdir()) < 2_200_000


@pytest.mark.parametrize(
    "page", [*PAGES, ROOT / "gallery/README.md"], ids=lambda page: page.relative_to(ROOT).as_posix()
)
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r'(?:\]\(|src="|href=")([^)"]+)', page.read_text(encoding="utf-8")):
        if "://" in link:
            continue
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_readme_lists_every_page():
    readme, *others = PAGES
    text = readme.read_text(encoding="utf-8")
    assert [page.name for page in others if f"(docs/{page.name})" not in text] == []


def test_the_reference_is_up_to_date():
    made = subprocess.check_output([sys.executable, "-X", "utf8", ROOT / "docs/reference.py"])
    stored = (ROOT / "docs/reference.md").read_bytes()
    assert made.splitlines() == stored.splitlines(), "run `make reference`"
