"""Run resvg as a script, in a process of its own, since a file can make it panic or abort.

The arguments are the file to read the job from, and the file to write the pictures to.
"""

import pickle
import sys
from contextlib import suppress
from pathlib import Path

import resvg_py

_MOST_BYTES = 3 * 2**30


def main() -> None:
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # The limit is lower already.
            resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    job, result = map(Path, sys.argv[1:])
    heads, body, options = pickle.loads(job.read_bytes())
    pictures = [resvg_py.svg_to_bytes(head + body, **options) for head in heads]
    result.write_bytes(pickle.dumps(pictures))


if __name__ == "__main__":
    main()
