"""Write files so that each is either whole or as it was before."""

import errno
import os
import secrets
import shutil
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from plotkit.errors import OutputError
from plotkit.process import writing


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Write all the files beside their places first, then move them in together."""
    with writing:
        _write_files(contents)


def remove_scraps(folder: Path) -> None:
    """Delete the temporary files that a process leaves if it is killed while it writes."""
    for scrap in folder.glob(f".plotkit-{'[0-9a-f]' * 16}.tmp"):
        with suppress(OSError):
            scrap.unlink()


def _write_files(contents: Mapping[Path, bytes]) -> None:
    staged: dict[Path, Path] = {}
    try:
        for path, content in contents.items():
            target = Path(os.path.realpath(path))
            if target.is_dir():
                raise IsADirectoryError(errno.EISDIR, "a folder has that name")
            if path.exists() and not path.is_file():
                path.write_bytes(content)  # A device or a pipe must not be replaced.
                continue
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[target] = target.with_name(f".plotkit-{secrets.token_hex(8)}.tmp")
            _write_whole(staged[target], content)
            if target.exists():
                shutil.copymode(target, staged[target])
        for path, temporary in staged.items():
            temporary.replace(path)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise OutputError(f"cannot write {path}: {_explain_failure(error)}") from None
    finally:
        for temporary in staged.values():
            with suppress(OSError):
                temporary.unlink()


def _explain_failure(error: OSError) -> str:
    is_full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    is_blocked = error.errno in (errno.EEXIST, errno.ENOTDIR)
    cause = "a file stands where its folder should be" if is_blocked else error.strerror
    fix = "Free some space" if is_full else "Choose another place"
    if sys.platform == "win32" and error.errno == errno.EACCES:
        fix = "Close it in any other program, or choose another place,"
    return f"{cause}. {fix} and run again."


def _write_whole(path: Path, content: bytes) -> None:
    """On Linux the file gets its name only once it is whole, so even a kill leaves no scrap."""
    if nameless := getattr(os, "O_TMPFILE", 0):
        # Some file systems have no nameless files. The plain write below reports any real fault.
        with suppress(OSError):
            descriptor = os.open(path.parent, nameless | os.O_WRONLY, 0o666)
            with os.fdopen(descriptor, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(descriptor)
                # Passing a descriptor selects linkat(), which follows the /proc link.
                os.link(f"/proc/self/fd/{descriptor}", path, src_dir_fd=descriptor)
            return
    with path.open("xb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())
