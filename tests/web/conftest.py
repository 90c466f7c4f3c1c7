import re
import signal
import subprocess
import sys

import pytest

from plotkit.editing.studio import Studio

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
def arguments(recipe):
    return [recipe]


@pytest.fixture
def url(recipe, program, arguments):
    command = [sys.executable, *program, "serve", *arguments, "--port", "0", "--no-open"]
    server = subprocess.Popen(command, cwd=recipe.parent, stderr=subprocess.PIPE, text=True)
    yield re.search(r"http\S+", server.stderr.readline())[0]
    server.send_signal(signal.SIGINT)
    assert "Traceback" not in server.communicate(timeout=30)[1]


@pytest.fixture
def studio(recipe):
    return Studio(recipe)
