"""Files of an earlier run that could be taken for part of this one."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

_NUMBERED = re.compile(r"(.*-(?:tile|gang)-)(\d+)(.*)")


def leftovers(written: Iterable[Path]) -> Iterator[str]:
    """A warning for each series of tiles or gangs that goes on in files that were not written."""
    last: dict[str, tuple[int, Path]] = {}
    for path in written:
        if match := _NUMBERED.fullmatch(path.name):
            series, digits, rest = match.groups()
            number = int(digits)
            if number > last.get(series, (0,))[0]:
                last[series] = number, path.with_name(f"{series}{number + 1:0{len(digits)}}{rest}")
    for _, following in last.values():
        if following.exists():
            yield f"{following} and any after it are from an earlier run. Do not plot them."
