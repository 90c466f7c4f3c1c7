import json
import re
import socket
from http.client import HTTPConnection
from urllib.parse import urlsplit

from helpers import ROOT

from plotkit.preview.app import create_app
from plotkit.preview.plotting import Desk


def ask(url, path, body=None, **headers):
    connection = HTTPConnection(urlsplit(url).netloc)
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    return response.status, response.read()


def test_it_answers_only_its_own_page(address, recipe):
    original = recipe.read_text()
    save = json.dumps({"key": "a", "name": "art.yaml", "text": "gone", "opened": original})
    assert ask(address, "/")[0] == 200
    assert ask(address, "/", Host="other.example")[0] == 403
    assert ask(address, "/api/designs/save", save, Origin="http://other.example")[0] == 403
    assert ask(address, "/api/designs/save", save, Origin="null")[0] == 403
    assert ask(address, "/api/start", **{"Sec-Fetch-Site": "cross-site"})[0] == 403
    assert ask(address, "/api/designs/save", "", **{"Content-Length": "5000000"})[0] == 413
    assert ask(address, "/api/designs/save", "not json")[0] == 400
    assert ask(address, "/../app.py")[0] == 404
    assert recipe.read_text() == original


def test_it_reads_nothing_outside_the_recipes_folder(address, recipe):
    outside = recipe.parent.parent / "outside.yaml"
    outside.write_text("layers: [curve: 1]")
    recipe.with_name("link.yaml").symlink_to(outside)
    for text in (
        "extends: ../outside.yaml",
        "extends: link.yaml",
        f"layers: [svg: '{outside}']",
        "layers: [curve: {image: ../outside.yaml}]",
        "layers: [chaos: {ifs: '../outside.yaml:a'}]",
        "layers: [{curve: 1, clip: {file: ../outside.yaml}}]",
        "layers: [curve: 1]\noutput: {gcode: {config: ../outside.yaml}}",
    ):
        assert b"own folder" in ask(address, "/api/draft", json.dumps({"text": text}))[1]


def test_a_port_in_use_gets_a_clear_message(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        run("serve", "--no-open", "--port", taken.getsockname()[1]).refused(
            "in use", "--port", code=1
        )


def test_it_has_no_route_that_the_page_does_not_use(studio):
    scripts = "".join(path.read_text() for path in ROOT.glob("src/plotkit/preview/static/**/*.js"))
    used = set(re.findall(r"""["`](?:api/)?([a-z][\w/-]+)""", scripts))
    paths = (route.path for route in create_app(studio, Desk(), 0, bool, bool).routes)
    routes = {path.removeprefix("/api/").partition("{")[0] for path in paths if path}
    assert routes - used == set()
