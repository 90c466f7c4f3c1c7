"""What a G-code machine does with a file, worked out from its text alone and without plotkit."""

import math
import re
from dataclasses import dataclass, field
from pathlib import Path

# The speeds that the manual says plotkit assumes, in mm and seconds.
RAPID, ACCELERATION, DEVIATION = 80, 500, 0.01


@dataclass
class Run:
    seconds: float = 0.0
    #: The clock at each M0.
    pauses: list = field(default_factory=list)
    #: Every x, y and z that the pen goes to, from where it stood at the start.
    places: list = field(default_factory=list)


def follow(path, marlin=False):
    """Follow a file as a planner does: it stops to wait, and otherwise only slows for corners."""
    run, moves = Run(), []
    at, zero, feed, motion = [0.0] * 3, [0.0] * 3, None, 0

    def stop():
        run.seconds += time_moves(moves)
        moves.clear()

    for line in Path(path).read_text().splitlines():
        line = re.sub(r"\(.*?\)|;.*", "", line).strip()
        if line.startswith("$"):
            assert not moves, f"error:8 at {line}"
            continue
        words = {letter: float(number) for letter, number in re.findall(r"([A-Z])([-\d.]+)", line)}
        feed = words["F"] / 60 if "F" in words else feed
        motion = words["G"] if words.get("G") in (0, 1) else motion
        if "M" in words or words.get("G") == 4:
            stop()
        if words.get("G") == 4:
            run.seconds += words["P"] / (1000 if marlin else 1)
        elif words.get("M") == 0:
            run.pauses.append(run.seconds)
        elif words.get("G") == 92:
            zero = [
                at[k] - words[axis] if axis in words else zero[k] for k, axis in enumerate("XYZ")
            ]
        elif words.keys() & set("XYZ"):
            to = [words[axis] + zero[k] if axis in words else at[k] for k, axis in enumerate("XYZ")]
            if length := math.dist(at, to):
                heading = [(b - a) / length for a, b in zip(at, to, strict=True)]
                # GRBL limits each motor, so it is quicker along a diagonal.
                gain = 1 if marlin else 1 / max(map(abs, heading))
                top = feed if motion or marlin else RAPID * gain
                moves.append((length, heading, top, ACCELERATION * gain))
            run.places.append(at := to)
    stop()
    return run


def time_moves(moves):
    speeds = [0.0] * (len(moves) + 1)
    for k in range(1, len(moves)):
        (_, before, first, _), (_, after, second, _) = moves[k - 1 : k + 1]
        cosine = sum(a * b for a, b in zip(before, after, strict=True))
        sine = min(math.sqrt(max(1 + cosine, 0) / 2), 1 - 1e-9)
        speeds[k] = min(math.sqrt(ACCELERATION * DEVIATION * sine / (1 - sine)), first, second)
    for k, (length, *_, rate) in enumerate(moves):
        speeds[k + 1] = min(speeds[k + 1], math.sqrt(speeds[k] ** 2 + 2 * rate * length))
    for k, (length, *_, rate) in reversed(list(enumerate(moves))):
        speeds[k] = min(speeds[k], math.sqrt(speeds[k + 1] ** 2 + 2 * rate * length))
    seconds = 0.0
    for (length, _, top, rate), entry, leave in zip(moves, speeds, speeds[1:], strict=False):
        peak = min(math.sqrt(rate * length + (entry**2 + leave**2) / 2), top)
        ramps = (2 * peak**2 - entry**2 - leave**2) / (2 * rate)
        seconds += (2 * peak - entry - leave) / rate + (length - ramps) / peak
    return seconds
