"""Running the command, with every expected failure as one line and an exit code."""

import atexit
import errno
import gc
import os
import sys

from plotkit.errors import InputError, PlotkitError, make_printable
from plotkit.process import stop_promptly


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    stop_promptly()
    # Imports bring objects by the hundred thousand, none of them garbage. Searching them while
    # they load, and again at exit, is a good part of a short run. So is looking for plug-ins.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    try:
        from plotkit.cli import plotkit  # In here, since Ctrl-C may come while it loads.

        # Click would expand every word on Windows, lettering too. Only file names should be.
        plotkit(prog_name="plotkit", windows_expand_args=False)
    except KeyboardInterrupt:
        sys.exit("Aborted!")
    except PlotkitError as error:
        print(f"Error: {make_printable(str(error))}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except MemoryError:
        sys.exit("Error: out of memory. Use fewer dots or iterations, or fewer --jobs.")
    except UnicodeEncodeError as error:
        if sys.getfilesystemencoding() == "utf-8":
            raise
        letters = error.object[error.start : error.end]
        sys.exit(
            f"Error: this computer's language setting (its locale) cannot spell {letters!r} in a "
            "file's name. Use a UTF-8 locale, or set PYTHONUTF8=1."
        )
    except OSError as error:
        # Standard output may be full or gone, and Python would try to flush it again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename:
            sys.exit(1)  # A closed pipe, which Click ends on quietly elsewhere.
        sys.exit(
            f"Error: {make_printable(str(error))}. "
            "Check that the place exists and that you may use it."
        )


if __name__ == "__main__":
    main()
