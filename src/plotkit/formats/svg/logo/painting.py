"""Having resvg paint parts of a file."""

import io
import pickle
import re
import subprocess
import sys
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from PIL import Image

from plotkit.errors import InputError
from plotkit.formats.image.flat_colors import Pixels

_SCRIPT = Path(__file__).with_name("resvg_process.py")
_SANS, _SERIF = "Source Sans Pro", "Source Serif Pro"
# Only a filter or a pattern with senseless numbers takes this long.
_SECONDS, _SECONDS_PER_MEGAPIXEL, _SECONDS_PER_MEGABYTE = 15, 10, 2
_NO_GLYPH = re.compile(r"No fonts with a .*?/U\+([0-9A-F]+) character")


class View(NamedTuple):
    """A picture's place on the file's page."""

    left: float
    top: float
    #: The side of a pixel, in mm.
    pixel: float
    columns: int
    rows: int

    @property
    def head(self) -> str:
        box = f"{self.left} {self.top} {self.columns * self.pixel} {self.rows * self.pixel}"
        size = f'width="{self.columns}" height="{self.rows}"'
        return f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}">'


def paint(body: str, views: list[View], source: str) -> list[bytes]:
    """Paint a PNG of each view. `body` is markup in mm, which must name no other file."""
    options: dict[str, object] = {"dpi": 96, "languages": ["en"], "skip_system_fonts": True}
    if "<text" in body:
        options |= font_options()
    megapixels = sum(view.columns * view.rows for view in views) / 1e6
    seconds = _SECONDS + _SECONDS_PER_MEGAPIXEL * megapixels
    seconds += _SECONDS_PER_MEGABYTE * len(views) * len(body) / 1e6
    with TemporaryDirectory() as folder:
        job, result = Path(folder, "job"), Path(folder, "result")
        job.write_bytes(pickle.dumps(([view.head for view in views], f"{body}</svg>", options)))
        command = [sys.executable, "-P", str(_SCRIPT), str(job), str(result)]
        try:
            run = subprocess.run(command, capture_output=True, timeout=seconds, check=True)
        except subprocess.SubprocessError:
            raise InputError(
                f"{source} is too complex to paint, or has a filter, pattern or picture of a "
                "senseless size. Simplify it, or export it as a PNG and use that."
            ) from None
        _check_letters((run.stdout + run.stderr).decode(errors="replace"), source)
        pictures: list[bytes] = pickle.loads(result.read_bytes())
    return pictures


def decode(picture: bytes) -> Pixels:
    return np.asarray(Image.open(io.BytesIO(picture)))


def font_options() -> dict[str, object]:
    """The computer's fonts serve where the file names them, and the built-in ones elsewhere."""
    folders = [files(f"font_source_{kind}_pro") / "files" for kind in ("sans", "serif")]
    return {
        "skip_system_fonts": False,
        "font_dirs": list(map(str, folders)),
        "log_information": True,
        **dict.fromkeys(["font_family", "serif_family", "cursive_family"], _SERIF),
        **dict.fromkeys(["sans_serif_family", "fantasy_family", "monospace_family"], _SANS),
    }


def _check_letters(log: str, source: str) -> None:
    if letters := dict.fromkeys(chr(int(code, 16)) for code in _NO_GLYPH.findall(log)):
        raise InputError(
            f"no font on this computer has {' '.join(letters)[:40]}, in the text of {source}. "
            "Install the logo's font, or convert its text to paths."
        )
