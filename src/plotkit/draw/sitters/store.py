"""Keeping what the model saw in the user's cache, so that it sees each photo only once.

The cache is shared by a batch's workers and the preview's. Each shelf has a limit, past which the
files that have gone unused for longest are deleted. A cache that cannot be written is no error.
"""

from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from plotkit.errors import OutputError
from plotkit.files.cache import find_folder
from plotkit.files.writing import write_files


class PatchCache(NamedTuple):
    name: str
    most_files: int

    @property
    def folder(self) -> Path:
        return find_folder() / "sitters" / self.name

    def read(self, key: str) -> bytes:
        """Give what is kept under this key, or else no bytes."""
        content = b""
        with suppress(OSError):
            content = (self.folder / key).read_bytes()
            (self.folder / key).touch()
        return content

    def write(self, key: str, content: bytes) -> None:
        with suppress(OutputError, OSError):
            write_files({self.folder / key: content})
            newest_first = sorted(self.folder.iterdir(), key=lambda path: -path.stat().st_mtime_ns)
            for path in newest_first[self.most_files :]:
                path.unlink()


#: The model's descriptions, at 0.8 MB each. They let a click be answered without the model.
#: This shelf needs a new name if the descriptions ever change.
LOOKS = PatchCache("looks", 200)
#: Finished surveys, at about 3 kB each. They let a long batch be checked first and drawn later.
SURVEYS = PatchCache("surveys", 5000)
