"""Getting the vision model's weights: from the user's folder, or else from its maker's page.

This download is the only use of the network. It sends no token and no telemetry.
"""

import hashlib
import os
import sys
from contextlib import suppress
from functools import cache
from logging import ERROR
from pathlib import Path

from plotkit.errors import InputError
from plotkit.files.names import expand_home

MAKER, REVISION = "facebook/dinov2-small", "ed25f3a31f01632728cabb09d1542f84ab7b0056"
_FILE = "model.safetensors"
_CHECKSUM = "ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1"
#: This variable names a folder that holds the model's file, for a computer that is offline.
FOLDER_VARIABLE = "PLOTKIT_MODEL_DIR"
# This one says why a download failed. A batch's workers inherit it, so none tries again.
_FAILURE_VARIABLE = "_PLOTKIT_MODEL_FAILURE"
_SECONDS_TO_ANSWER = 5
_BY_HAND = (
    f"download {_FILE} from the page of {MAKER} on Hugging Face, and set {FOLDER_VARIABLE} to its "
    "folder."
)


class NoModelError(InputError):
    """The model cannot be had. The message says why, and how to get it."""

    @staticmethod
    def explain(cause: str, fix: str) -> "NoModelError":
        return NoModelError(f"the model that finds sitters {cause}. {fix}, or {_BY_HAND}")


def locate_model() -> Path:
    """Give the model's file, once it has passed its checksum. Download it first if need be."""
    return _locate_file(os.environ.get(FOLDER_VARIABLE))


def has_model() -> bool:
    """Say whether the model's file is on this computer. This never downloads it."""
    folder = os.environ.get(FOLDER_VARIABLE)
    return _is_file(Path(expand_home(folder), _FILE)) if folder else bool(_find_download())


@cache
def _locate_file(folder: str | None) -> Path:
    if not folder:
        return _fetch_file()
    path = Path(expand_home(folder), _FILE)
    if not _is_sound(path):
        state = "is damaged or is another model," if _is_file(path) else "is not"
        raise NoModelError.explain(f"{state} in {folder}", f"Unset {FOLDER_VARIABLE}")
    return path


def _fetch_file() -> Path:
    """Take the copy in the hub's cache. If that is missing or damaged, download a new one."""
    if (cached := _find_download()) and _is_sound(cached):
        return cached
    if _FAILURE_VARIABLE not in os.environ:
        try:
            path = _download_file()
        except Exception as error:  # The hub and its HTTP library raise dozens of kinds.
            reason = error.strerror if isinstance(error, OSError) and error.filename else None
            cause = f"could not be saved ({reason})" if reason else "could not be downloaded"
        else:
            if _is_sound(path):
                return path
            cause = "arrived damaged"
            with suppress(OSError):
                path.resolve().unlink()
        os.environ[_FAILURE_VARIABLE] = cause
    raise NoModelError.explain(os.environ[_FAILURE_VARIABLE], "Start plotkit again while online")


def _find_download() -> Path | None:
    from huggingface_hub import try_to_load_from_cache

    cached = try_to_load_from_cache(MAKER, _FILE, revision=REVISION)
    return Path(cached) if isinstance(cached, str) else None


def _download_file() -> Path:
    """The hub shows its own progress bar, on a terminal only."""
    from huggingface_hub import constants, hf_hub_download
    from huggingface_hub.utils import logging

    if sys.stderr and sys.stderr.isatty():
        print("Fetching the model that finds sitters (88 MB). This happens once.", file=sys.stderr)
    # These settings are put back, since a program that calls plotkit may use the hub itself.
    was_private, verbosity = constants.HF_HUB_DISABLE_TELEMETRY, logging.get_verbosity()
    constants.HF_HUB_DISABLE_TELEMETRY = True
    logging.set_verbosity(ERROR)
    try:
        # Forcing replaces a damaged copy. It also stops the hub from retrying when offline.
        path = hf_hub_download(
            MAKER,
            _FILE,
            revision=REVISION,
            token=False,
            force_download=True,
            etag_timeout=_SECONDS_TO_ANSWER,
        )
        return Path(path)
    finally:
        constants.HF_HUB_DISABLE_TELEMETRY = was_private
        logging.set_verbosity(verbosity)


def _is_file(path: Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113  # pathlib's raises if a folder is closed to us.


def _is_sound(path: Path) -> bool:
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest() == _CHECKSUM
    return False
