import multiprocessing
import re
import signal
import socket
import subprocess
import sys
import threading

import pytest
import uvicorn

from plotkit.editing.studio import Studio
from plotkit.web.app import create_app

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


@pytest.fixture
def address(studio):
    """A server in this process. Its workers are forked ready, which saves seconds in each test."""
    others = set(multiprocessing.active_children())
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        port = listener.getsockname()[1]
        app = create_app(studio, port, lambda: server.should_exit, lambda: False)
        config = uvicorn.Config(app, log_config=None, lifespan="off", timeout_graceful_shutdown=1)
        server = uvicorn.Server(config)
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        yield f"http://127.0.0.1:{port}/"
        server.should_exit = True
        thread.join()
    for worker in set(multiprocessing.active_children()) - others:
        worker.kill()


@pytest.fixture
def studio(recipe):
    return Studio(recipe)
