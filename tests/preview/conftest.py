"""A recipe in a folder of its own, and servers that preview it."""

import os
import re
import signal
import socket
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pytest
import uvicorn

from plotkit.preview import workers
from plotkit.preview.app import create_app
from plotkit.preview.editing.studio import Studio
from plotkit.preview.plotting import Desk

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
def recipe(tmp_path, request):
    """The recipe's file. A test gives it another text with `pytest.mark.recipe(text)`."""
    mark = request.node.get_closest_marker("recipe")
    (tmp_path / "work").mkdir()
    (tmp_path / "work/art.yaml").write_text(mark.args[0] if mark else RECIPE)
    return tmp_path / "work/art.yaml"


@pytest.fixture
def program():
    return ["-m", "plotkit"]


@pytest.fixture
def url(recipe, program):
    """The address of the real command, which runs in a process of its own."""
    command = [sys.executable, *program, "serve", recipe, "--port", "0", "--no-open"]
    server = subprocess.Popen(command, cwd=recipe.parent, stderr=subprocess.PIPE, text=True)
    yield re.search(r"http\S+", server.stderr.readline())[0]
    server.send_signal(signal.SIGINT)
    assert "Traceback" not in server.communicate(timeout=30)[1]


class StockWorker(workers.Worker):
    is_killed = False

    def kill(self):
        self.is_killed = True
        super().kill()


class WorkerStock:
    """Workers that pass from one server to the next, with their kernels and fonts loaded."""

    def __init__(self):
        self._idle, self._lent = [], []

    def lend(self):
        worker = self._idle.pop(0) if self._idle else StockWorker()
        worker.ask(partial(os.chdir, Path.cwd()))  # A new worker would start there.
        self._lent.append(worker)
        return worker

    def take_back(self):
        """Call this once a server has stopped, by when it has killed the workers that were busy."""
        lent, self._lent = self._lent, []
        # The order is kept, so the worker that drew drafts gets the next server's drafts.
        self._idle[:0] = [worker for worker in lent if not worker.is_killed]

    def kill_all(self):
        for worker in self._idle + self._lent:
            worker.kill()


class Server:
    """A server in this process, which starts seconds sooner than the real command."""

    def __init__(self, studio, stock):
        self._studio, self._stock, self.port = studio, stock, 0
        self.is_compiling = False

    def start(self):
        self._listener = socket.create_server(("127.0.0.1", self.port))
        self._listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.port = self._listener.getsockname()[1]
        # A new studio knows only what the last one left on the disk.
        studio = Studio(self._studio.given and self._studio.folder / self._studio.given)
        self._desk = Desk()
        app = create_app(
            studio, self._desk, self.port, lambda: server.should_exit, lambda: self.is_compiling
        )
        config = uvicorn.Config(app, log_config=None, lifespan="off", timeout_graceful_shutdown=1)
        self._server = server = uvicorn.Server(config)
        self._thread = threading.Thread(target=server.run, args=([self._listener],))
        self._thread.start()

    def stop(self):
        self._server.should_exit = True
        self._thread.join()
        self._desk.close()
        self._listener.close()
        self._stock.take_back()


@pytest.fixture(scope="session")
def worker_stock():
    stock = WorkerStock()
    yield stock
    stock.kill_all()


@pytest.fixture
def server(studio, worker_stock, monkeypatch):
    monkeypatch.setattr(workers, "Worker", worker_stock.lend)
    server = Server(studio, worker_stock)
    server.start()
    yield server
    server.stop()


@pytest.fixture
def address(server):
    return f"http://127.0.0.1:{server.port}/"


@pytest.fixture
def studio(recipe):
    return Studio(recipe)
