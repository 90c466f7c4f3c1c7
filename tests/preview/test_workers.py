"""The preview's workers, forked as on Linux and macOS, and spawned as on Windows."""

import json
import time
from contextlib import suppress
from http.client import HTTPConnection
from urllib.parse import urlsplit

import pytest
from drafts import header

ONLY_SPAWN = """
import multiprocessing
multiprocessing.get_all_start_methods = lambda: ["spawn"]
from plotkit.__main__ import main
main()
"""
SQUARE = "layers: [curve: 2]"


@pytest.fixture(
    params=[
        pytest.param(["-m", "plotkit"], id="usual"),
        pytest.param(["-c", ONLY_SPAWN], id="spawn", marks=pytest.mark.exhaustive),
    ]
)
def program(request):
    return request.param


def ask(url, route, text, patience=120):
    """None, if it has to hang up first."""
    connection = HTTPConnection(urlsplit(url).netloc, timeout=patience)
    try:
        with suppress(TimeoutError):
            connection.request("POST", f"/api/{route}", json.dumps({"text": text}))
            return connection.getresponse().read()
    finally:
        connection.close()


def test_it_draws_and_outlasts_a_page_that_keeps_hanging_up(url):
    assert urlsplit(url).hostname == "127.0.0.1"
    assert header(ask(url, "draft", SQUARE))["layers"][0]["pointCount"] == 9
    assert header(ask(url, "plot", SQUARE))["stats"]["pen_lifts"] == 1
    assert header(ask(url, "export", f"{SQUARE}\nsweep: {{seed: 1..2}}"))["name"] == "art.zip"

    # No worker loads as quickly as this page gives up, so it must be left to finish loading.
    assert ask(url, "draft", "layers: [stipple: {points: 2m}]", patience=0.3) is None
    deadline = time.monotonic() + 120
    while not (answer := ask(url, "draft", SQUARE, patience=0.4)):
        assert time.monotonic() < deadline
    assert header(answer)["text"] == SQUARE
