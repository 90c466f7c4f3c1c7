import subprocess
import sys

import click
import numpy as np
import pytest
import vpype
from helpers import extent, layers_of, length
from vpype_cli import execute


def test_the_curve_takes_units_and_layers():
    document = execute("sierpinski-curve -n 6 -s 10cm -l 3")
    assert list(document.layers) == [3]
    assert length(layers_of(document)[0]) == pytest.approx(959.2725)


def test_the_game_follows_the_global_seed():
    pipeline = "chaos-game --shape carpet -n 0.5k -r 2/3 -s 2in"
    a, b, c = (execute(pipeline, global_opt=f"-s {seed}") for seed in (1, 1, 2))
    assert a == b != c
    assert len(a.layers[1]) == 500
    assert extent(layers_of(a)[0]) == pytest.approx((0, 0, 50.8, 50.8), abs=1)


def test_route_beats_linesort_and_alters_no_line():
    start = "random -n 300 -a 10cm 10cm name ink color red"
    plain, sorted_, routed = (
        execute(f"{start} {last}", global_opt="-s 1") for last in ("", "linesort", "route")
    )
    assert routed.pen_up_length() < sorted_.pen_up_length()
    assert routed.layers[1].metadata == plain.layers[1].metadata
    before, after = (np.unique(np.concatenate(d.layers[1].lines)) for d in (plain, routed))
    assert after == pytest.approx(before, abs=1e-9)


def test_fuse_uses_the_layers_pen_width_and_only_the_chosen_layer():
    dots = vpype.LineCollection([[10 * k, 10 * k] for k in range(5)])
    document = vpype.Document(dots)
    document.add(dots, 2)
    counts = {"fuse": [5, 5], "penwidth 3mm fuse -l 2 route": [5, 1], "fuse -d 11": [1, 1]}
    for pipeline, expected in counts.items():
        assert list(map(len, execute(pipeline, document).layers.values())) == expected


def test_bad_input_is_a_usage_error():
    with pytest.raises(click.BadParameter, match="carpet"):
        execute("chaos-game --shape carpit")


def test_vpype_lists_the_commands_without_loading_the_rest_of_plotkit():
    code = "import vpype_cli; vpype_cli.cli(['--help'])"
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", code], capture_output=True, text=True
    )
    generators = result.stdout.partition("Generators:")[2].partition("\n\n")[0]
    assert "chaos-game" in generators
    assert "sierpinski-curve" in generators
    assert "plotkit.errors" in result.stderr
    assert not any(name in result.stderr for name in ("numba", "pydantic", "plotkit.geometry"))
