"""The user's own `start` and `end` G-code: reading it, checking it, and adding it to a profile."""

import re
from collections.abc import Iterable
from itertools import takewhile
from typing import Any

from plotkit.errors import Fix, InputError, quote, say
from plotkit.recipe.schema.output import Gcode

_COMMENT = re.compile(r"\([^)]*\)?|;.*")
_WORD = re.compile(r"([A-Z])([-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+))")

# GRBL acts on these at once, wherever they stand.
_AT_ONCE = re.compile(r"[!~?]")
# A machine reads nothing after these.
_CLOSING = re.compile(r"(?im)^[ \t]*(M0?2\b|M30\b|%)|\Z")
# These are all the commands of GRBL 1.1, with grblHAL's tool changes and outputs.
_GRBL_COMMANDS = re.compile(
    r"G([0-4]|10|1[7-9]|2[01]|(28|30)\.1|38\.[2-5]|40|43\.1|49|5[3-9]|61|80|9[0-4]|9[12]\.1)"
    r"|M(\d|30|56|6[1-8])"
)
_MOVES = {"G0", "G1", "G2", "G3"}
# These commands home the machine, or tell it where it is.
_ZEROING = re.compile(r"G(10|2[89]|30|38|43|5[4-9]|92)\b.*|M(206|428)")


def read_words(line: str) -> tuple[list[str], dict[str, float]]:
    """Read a line's commands, and the values of its other letters.

    >>> read_words("g01 X5 f600 M3 (pen down) ; Y9")
    (['G1', 'M3'], {'X': 5.0, 'F': 600.0})
    """
    code = _strip_comments(line)
    words = [] if code.startswith("$") else _WORD.findall(code)
    commands = [f"{letter}{float(number):g}" for letter, number in words if letter in "GM"]
    return commands, {letter: float(number) for letter, number in words if letter not in "GM"}


def sets_zero(code: str) -> bool:
    """Say whether some code tells the machine where it is."""
    return any(_ZEROING.fullmatch(x) for line in code.splitlines() for x in read_words(line)[0])


def check_own_code(settings: Gcode, firmware: object) -> None:
    """Refuse a line that this firmware would reject, or take for something else."""
    for key, code in (("start", settings.start), ("end", settings.end)):
        for line in _split_lines(code):
            if firmware == "grbl" and (fault := _find_fault_for_grbl(line)):
                raise InputError(fault, (key,))
            if firmware == "marlin" and _strip_comments(line).startswith("$"):
                raise InputError(
                    say(
                        "{} is a command of GRBL's, which Marlin does not know. Home with G28, or "
                        "for GRBL {} or {}.",
                        quote(line),
                        *_advise_profiles("grbl-servo", "z-axis"),
                    ),
                    (key,),
                )


def add_own_code(profile: dict[str, Any], settings: Gcode) -> dict[str, Any]:
    """Copy a profile, with the user's code in its opening and closing templates."""
    changed = dict(profile)
    if start := _split_lines(settings.start):
        changed["document_start"] = _insert_start(start, profile)
    if end := _make_template(_split_lines(settings.end)):
        ending = _join_lines(profile.get("document_end", "").splitlines())
        changed["document_end"] = _CLOSING.sub(lambda last: end + last[0], ending, count=1)
    return changed


def _find_fault_for_grbl(line: str) -> str | None:
    code, (commands, values) = _strip_comments(line), read_words(line)
    profiles = _advise_profiles("marlin", "marlin-z")
    for_marlin = say("If your firmware is Marlin, {} or {}.", *profiles)
    for command in commands:
        if command in ("G28", "G30"):
            return say(
                "{} does not home a GRBL machine: it rushes to a stored place, and can "
                "drive the pen into the paper. Home with $H. {}",
                command,
                for_marlin,
            )
        if command in ("M17", "M18", "M84"):
            return say(
                "GRBL stops with an error at {}. Remove it: GRBL releases its motors by "
                "itself, unless its setting $1 is 255. {}",
                command,
                for_marlin,
            )
        if not _GRBL_COMMANDS.fullmatch(command):
            return say("GRBL stops with an error at {}. Remove it. {}", command, for_marlin)
    if "G4" in commands and "P" not in values:
        return f"GRBL stops with an error at {quote(line)}. Give the seconds after P, as in G4 P2."
    if _AT_ONCE.search(code):
        return (
            f"GRBL acts on the ! ~ or ? in {quote(line)} as soon as it is sent, out of turn. "
            "Remove that. To pause, write M0."
        )
    is_only_words = not _WORD.sub("", code)
    if not (code.startswith("$") or code == "%" or is_only_words):
        return f"{quote(line)} is not G-code. Correct it, or start it with ; to make it a comment."
    return None


def _advise_profiles(first: str, second: str) -> tuple[Fix, Fix]:
    """Give the fixes that choose either of two G-code profiles."""
    key = "output.gcode.profile"
    return Fix(key, first, f"--profile {first}", "use"), Fix(key, second, f"--profile {second}")


def _strip_comments(line: str) -> str:
    """Give the line as GRBL reads it: in capitals, with no comments or spaces."""
    return "".join(_COMMENT.sub("", line).upper().split())


def _insert_start(start: list[str], profile: dict[str, Any]) -> str:
    """Put the user's code into the profile's opening, before any move that it could undo."""
    # A GRBL that has homing takes no G-code until it is homed or unlocked.
    first = list(takewhile(lambda line: _strip_comments(line)[:1] in ("$", ""), start))
    rest = start[len(first) :]
    opening = profile.get("document_start", "").splitlines()
    after = profile.get("after_start", "").splitlines()
    zeroes = sets_zero("\n".join(rest))
    homes = any(_strip_comments(line).startswith("$H") for line in rest)
    # Code that only travels needs the pen lifted first, and leaves the meaning of Z as it was.
    if any(map(_is_move, rest)) and not (zeroes or homes):
        before = opening
    else:
        before = list(takewhile(lambda line: not _is_move(line), opening))
    after += [line for line in opening[len(before) :] if line not in after]
    unlocking = _escape_braces(_join_lines(first))
    return unlocking + _join_lines(before) + _make_template(rest) + _join_lines(after)


def _is_move(line: str) -> bool:
    """Say whether a line moves the machine. In a template, a field stands for some number."""
    commands, values = read_words(re.sub(r"\{[^{}]*\}", "0", line))
    goes = set(commands) <= {"G90", "G91"} or _MOVES.intersection(commands)
    return bool(goes and values.keys() & set("XYZ"))


def _split_lines(code: tuple[str, ...] | None) -> list[str]:
    """Split code into lines, and take out of its comments what GRBL would act on."""
    lines = (line for entry in code or () for line in entry.splitlines())
    return [_COMMENT.sub(lambda comment: _AT_ONCE.sub("", comment[0]), line) for line in lines]


def _make_template(lines: list[str]) -> str:
    """Make a template of lines of code.

    GRBL refuses a $ command while it moves. A dwell of no time before each makes it stop first.
    """
    waiting = (f"G4 P0\n{x}" if _strip_comments(x).startswith("$") else x for x in lines)
    return _escape_braces(_join_lines(waiting))


def _escape_braces(code: str) -> str:
    """Double any braces, so that a template writes the user's code as it was typed."""
    return code.replace("{", "{{").replace("}", "}}")


def _join_lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
