"""The user's own `start` and `end` code: checking it, and putting it into a profile."""

import re
from itertools import takewhile
from typing import Any

from plotkit.errors import Fix, InputError, quote, say
from plotkit.recipe.schema.output import Gcode

# WAS formats.gcode_words:
# Reading a line of G-code.

COMMENT = re.compile(r"\([^)]*\)?|;.*")
_WORD = re.compile(r"([A-Z])([-+]?(?:\d{1,12}(?:\.\d*)?|\.\d+))")


def strip_comments(line: str) -> str:
    """Give the line as GRBL reads it: in capitals, with no comments or spaces."""
    return "".join(COMMENT.sub("", line).upper().split())


def is_only_words(line: str) -> bool:
    return not _WORD.sub("", strip_comments(line))


def read_words(line: str) -> tuple[list[str], dict[str, float]]:
    """Read a line's commands, and the values of its other letters.

    >>> read_words("g01 X5 f600 M3 (pen down) ; Y9")
    (['G1', 'M3'], {'X': 5.0, 'F': 600.0})
    """
    code = strip_comments(line)
    words = [] if code.startswith("$") else _WORD.findall(code)
    commands = [f"{letter}{float(number):g}" for letter, number in words if letter in "GM"]
    return commands, {letter: float(number) for letter, number in words if letter not in "GM"}


# WAS formats.gcode_setup:
# The user's own `start` and `end` code: checking it, and putting it into a profile.

# GRBL acts on these at once, wherever they stand.
_AT_ONCE = re.compile(r"[!~?]")
# A machine reads nothing after these.
_CLOSING = re.compile(r"(?im)^[ \t]*(M0?2\b|M30\b|%)|\Z")
# All that GRBL 1.1 knows, and grblHAL's tool changes and outputs.
_GRBL_COMMANDS = re.compile(
    r"G([0-4]|10|1[7-9]|2[01]|(28|30)\.1|38\.[2-5]|40|43\.1|49|5[3-9]|61|80|9[0-4]|9[12]\.1)"
    r"|M(\d|30|56|6[1-8])"
)
_MOVES = {"G0", "G1", "G2", "G3"}
# These home the machine, or say where it is.
_ZEROING = re.compile(r"G(10|2[89]|30|38|43|5[4-9]|92)\b.*|M(206|428)")


def _advise_profiles(first: str, second: str) -> tuple[Fix, Fix]:
    """Give the fixes that choose either of two G-code profiles."""
    key = "output.gcode.profile"
    return Fix(key, first, f"--profile {first}", "use"), Fix(key, second, f"--profile {second}")


_FOR_MARLIN = say("If your firmware is Marlin, {} or {}.", *_advise_profiles("marlin", "marlin-z"))


def check_own_code(settings: Gcode, firmware: object) -> None:
    """Refuse a line that this firmware would reject, or take for something else."""
    for key, code in (("start", settings.start), ("end", settings.end)):
        for line in _lines(code):
            if firmware == "grbl" and (fault := _find_fault_for_grbl(line)):
                raise InputError(fault, (key,))
            if firmware == "marlin" and strip_comments(line).startswith("$"):
                raise InputError(
                    say(
                        "{} is a command of GRBL's, which Marlin does not know. Home with G28, or "
                        "for GRBL {} or {}.",
                        quote(line),
                        *_advise_profiles("grbl-servo", "z-axis"),
                    ),
                    (key,),
                )


def _find_fault_for_grbl(line: str) -> str | None:
    code, (commands, values) = strip_comments(line), read_words(line)
    for command in commands:
        if command in ("G28", "G30"):
            return say(
                "{} does not home a GRBL machine: it rushes to a stored place, and can "
                "drive the pen into the paper. Home with $H. {}",
                command,
                _FOR_MARLIN,
            )
        if command in ("M17", "M18", "M84"):
            return say(
                "GRBL stops with an error at {}. Remove it: GRBL releases its motors by "
                "itself, unless its setting $1 is 255. {}",
                command,
                _FOR_MARLIN,
            )
        if not _GRBL_COMMANDS.fullmatch(command):
            return say("GRBL stops with an error at {}. Remove it. {}", command, _FOR_MARLIN)
    if "G4" in commands and "P" not in values:
        return f"GRBL stops with an error at {quote(line)}. Give the seconds after P, as in G4 P2."
    if _AT_ONCE.search(code):
        return (
            f"GRBL acts on the ! ~ or ? in {quote(line)} as soon as it is sent, out of turn. "
            "Remove that. To pause, write M0."
        )
    if not (code.startswith("$") or code == "%" or is_only_words(line)):
        return f"{quote(line)} is not G-code. Correct it, or start it with ; to make it a comment."
    return None


def add_own_code(profile: dict[str, Any], settings: Gcode) -> dict[str, Any]:
    changed = dict(profile)
    if start := _lines(settings.start):
        changed["document_start"] = _open_with(start, profile)
    if end := _as_template(_lines(settings.end)):
        ending = _join(profile.get("document_end", "").splitlines())
        changed["document_end"] = _CLOSING.sub(lambda last: end + last[0], ending, count=1)
    return changed


def _open_with(start: list[str], profile: dict[str, Any]) -> str:
    """Put the user's code into the profile's opening, before any move that it could undo."""
    # A GRBL that has homing takes no G-code until it is homed or unlocked.
    first = list(takewhile(lambda line: strip_comments(line)[:1] in ("$", ""), start))
    rest = start[len(first) :]
    opening = profile.get("document_start", "").splitlines()
    after = profile.get("after_start", "").splitlines()
    zeroes = any(_ZEROING.fullmatch(x) for line in rest for x in read_words(line)[0])
    homes = any(strip_comments(line).startswith("$H") for line in rest)
    # Code that only travels needs the pen lifted first, and leaves the meaning of Z as it was.
    if any(map(_moves, rest)) and not (zeroes or homes):
        before = opening
    else:
        before = list(takewhile(lambda line: not _moves(line), opening))
    after += [line for line in opening[len(before) :] if line not in after]
    return _escape(_join(first)) + _join(before) + _as_template(rest) + _join(after)


def _moves(line: str) -> bool:
    """Say whether a line moves the machine. In a template, a field stands for some number."""
    commands, values = read_words(re.sub(r"\{[^{}]*\}", "0", line))
    goes = set(commands) <= {"G90", "G91"} or _MOVES.intersection(commands)
    return bool(goes and values.keys() & set("XYZ"))


def _lines(code: tuple[str, ...] | None) -> list[str]:
    """Split code into lines, and take out of its comments what GRBL would act on."""
    lines = (line for entry in code or () for line in entry.splitlines())
    return [COMMENT.sub(lambda comment: _AT_ONCE.sub("", comment[0]), line) for line in lines]


def _as_template(lines: list[str]) -> str:
    """GRBL refuses a $ command while it moves, so a dwell of no time waits for it to stop."""
    waiting = (f"G4 P0\n{x}" if strip_comments(x).startswith("$") else x for x in lines)
    return _escape(_join(list(waiting)))


def _escape(code: str) -> str:
    """The user's code is written as typed, braces too."""
    return code.replace("{", "{{").replace("}", "}}")


def _join(lines: list[str]) -> str:
    return "".join(f"{line}\n" for line in lines)
