import multiprocessing
import re
import signal
import socket
import subprocess
import sys
import threading

import pytest
import uvicorn

from plotkit.preview.app import create_app
from plotkit.preview.editing.studio import Studio

RECIPE = """\
# My notes
pens:
  ink: {color: navy, width: 1mm}   # the good pen
layers:
  - name: lace
    curve:
      iterations: 4   # bulbs
  - name: dots
    chaos: {points: 300}
"""


@pytest.fixture
def recipe(tmp_path):
    (tmp_path / "work").mkdir()
    (tmp_path / "work/art.yaml").write_text(RECIPE)
    return tmp_path / "work/art.yaml"


@pytest.fixture
def program():
    return ["-m", "plotkit"]


@pytest.fixture
def url(recipe, program):
    """The real command, in a process of its own."""
    command = [sys.executable, *program, "serve", recipe, "--port", "0", "--no-open"]
    server = subprocess.Popen(command, cwd=recipe.parent, stderr=subprocess.PIPE, text=True)
    yield re.search(r"http\S+", server.stderr.readline())[0]
    server.send_signal(signal.SIGINT)
    assert "Traceback" not in server.communicate(timeout=30)[1]


class Server:
    """One in this process. Its workers are forked ready, which saves seconds in each test."""

    def __init__(self, studio):
        self._studio, self.port = studio, 0

    def start(self):
        self._others = set(multiprocessing.active_children())
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.port = self._listener.getsockname()[1]
        # A new studio knows only what the last one left on the disk.
        studio = Studio(self._studio.given and self._studio.folder / self._studio.given)
        app = create_app(studio, self.port, lambda: server.should_exit, lambda: False)
        config = uvicorn.Config(app, log_config=None, lifespan="off", timeout_graceful_shutdown=1)
        self._server = server = uvicorn.Server(config)
        self._thread = threading.Thread(target=server.run, args=([self._listener],))
        self._thread.start()

    def stop(self):
        self._server.should_exit = True
        self._thread.join()
        self._listener.close()
        for worker in set(multiprocessing.active_children()) - self._others:
            worker.kill()


@pytest.fixture
def server(studio):
    server = Server(studio)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def address(server):
    return f"http://127.0.0.1:{server.port}/"


@pytest.fixture
def studio(recipe):
    return Studio(recipe)
