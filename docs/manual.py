"""Reading the manual and running its examples, for its tests and for its pictures.

A `sh` block is run line by line, a `python` block is executed, and a `yaml`, `toml` or `csv`
block is saved under the name in its first line. Indented blocks cannot run here.

A picture in docs/pictures/ shows the files that the block above it writes. One that opens a page
shows the first block's.
"""

import re
import shlex
import shutil
import string
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import vpype
import vpype_cli
from stick_fonts import name_of, retraced, stick_font

ROOT = Path(__file__).resolve().parent.parent
PICTURES = ROOT / "docs/pictures"
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
INPUTS = [*(ROOT / "configs").glob("*.jpg"), *PICTURES.glob("*.svg")]
STICK_FONT = "my-stick-font.ttf"

_BLOCK = re.compile(r"(?ms)^```(\w+)\n(.*?)^```")


@dataclass
class Example:
    language: str
    code: str
    pictures: list[str]


def pictures_in(text: str) -> list[str]:
    return re.findall(r"\]\((?:docs/)?pictures/([^)]+\.png)\)", text)


def examples(page: Path) -> list[Example]:
    opening, *rest = _BLOCK.split(page.read_text(encoding="utf-8"))
    found = [
        Example(language, code, pictures_in(text_below))
        for language, code, text_below in zip(rest[::3], rest[1::3], rest[2::3], strict=True)
    ]
    if found:
        found[0].pictures += pictures_in(opening)
    return found


class Reader:
    """Follows one page's examples in the current folder. `plotkit` runs that command."""

    def __init__(self, plotkit: Callable[[list[str]], object]) -> None:
        self._plotkit = plotkit
        #: What the page's Python has defined so far.
        self.names = {"__name__": "example"}
        for path in INPUTS:
            shutil.copy(path, ".")

    def follow(self, example: Example) -> list[Path]:
        """Returns the new drawings, command by command."""
        before = _drawings()
        if STICK_FONT in example.code:
            _save_stick_font()
        if example.language in ("yaml", "toml", "csv"):
            Path(example.code.split()[1]).write_text(example.code, encoding="utf-8")
        elif example.language == "python":
            exec(example.code, self.names)
        else:
            return [path for line in example.code.splitlines() for path in self._command(line)]
        return sorted(_drawings() - before)

    def _command(self, line: str) -> list[Path]:
        before = _drawings()
        program, *args = shlex.split(line, comments=True)
        if program == "vpype":
            vpype_cli.cli.main(args, standalone_mode=False)
        else:
            assert program == "plotkit", line
            self._plotkit(args)
        if line.startswith("plotkit init"):
            return []  # It copies an example's inputs, and draws nothing.
        return sorted(_drawings() - before, key=lambda path: path.stem)


def _drawings() -> set[Path]:
    """A batch's thumbnails lie deeper than these."""
    return {path for pattern in ("*.svg", "*.png", "*/*.svg") for path in Path().glob(pattern)}


def _save_stick_font() -> None:
    """A single-line TTF such as a reader might buy, with a Hershey font's letters."""
    glyphs, advances = {}, {" ": 500}
    for letter in string.ascii_letters:
        once, twice = (vpype.text_line(text, "scripts", size=900) for text in (letter, 2 * letter))
        glyphs[letter] = [[(round(z.real), round(300 - z.imag)) for z in line] for line in once]
        advances[letter] = round(twice.bounds()[2] - once.bounds()[2])
    font = stick_font(glyphs, retraced)
    for letter, advance in advances.items():
        _, bearing = font["hmtx"][name_of(letter)]
        font["hmtx"][name_of(letter)] = advance, bearing
    font.save(STICK_FONT)
