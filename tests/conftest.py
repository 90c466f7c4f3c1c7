import gc
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from controller import Controller
from hypothesis import settings

from plotkit.__main__ import main

FETCH_MODEL = "from plotkit.draw.sitters import weights; print(weights.locate_model().parent)"

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("quick")


def pytest_configure(config):
    config.addinivalue_line("markers", "recipe(text): what the preview's recipe holds at first")
    os.environ["PLOTKIT_SETTINGS_DIR"] = os.devnull
    gc.disable()  # Loading the tests and libraries makes many objects, and little garbage.
    # An index out of range is then an error, here and in every process that a test starts.
    os.environ["NUMBA_BOUNDSCHECK"] = "1"
    # Idle threads of linear algebra spin, on cores that the other tests need.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    # A script's `&` starts the tests with Ctrl-C ignored, which subprocesses would inherit.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if "PYTEST_XDIST_WORKER" not in os.environ:
        # Compile now, or the first test to need a kernel would get a message about compiling.
        subprocess.run([sys.executable, "-m", "plotkit.sheet.warming"], check=True)
        # The tests use the real model. They get a cache folder of their own, so it is found now.
        fetched = subprocess.check_output([sys.executable, "-c", FETCH_MODEL], text=True)
        os.environ["PLOTKIT_MODEL_DIR"] = fetched.strip()


def pytest_collection_modifyitems(items):
    """Put the browser's tests first, since they are the slowest.

    xdist gives each process one stretch of the list, and an idle process steals from the end of
    another's. So on two cores only one starts a browser, and quick tests fill the last seconds.
    """
    items.sort(key=lambda item: "browser" not in getattr(item, "fixturenames", ()))


def pytest_collection_finish():
    gc.freeze()  # The garbage collector then skips all the tests and libraries.
    gc.set_threshold(20_000)
    gc.enable()


@pytest.fixture(autouse=True, scope="session")
def _own_cache_folder(tmp_path_factory):
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        os.environ[variable] = str(tmp_path_factory.getbasetemp() / "cache")


@pytest.fixture(autouse=True)
def _own_settings_folder(tmp_path_factory):
    """Start with no saved machine and no plot. Workers that outlive a test share the one folder."""
    folder = tmp_path_factory.getbasetemp() / "settings"
    os.environ["PLOTKIT_SETTINGS_DIR"] = str(folder)
    yield
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture
def make_controller():
    """Make doubles of a GRBL controller, and unplug them afterwards."""
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    made = []
    yield lambda **keys: made.append(Controller(**keys)) or made[-1]
    for controller in made:
        controller.unplug()


@dataclass
class Result:
    code: int
    out: str
    err: str

    def refused(self, *words, code=2):
        """Check for a single line of complaint that holds all the words."""
        assert self.code == code, self.err
        (line,) = self.err.splitlines()
        for word in words:
            assert word in line


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(here, monkeypatch, capfd):
    """Run the command in this process, in an empty folder."""

    def run(*args):
        monkeypatch.setattr(sys, "argv", ["plotkit", *map(str, args)])
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main()
        return Result(stop.value.code, *capfd.readouterr())

    return run


@pytest.fixture(autouse=True)
def _as_on_other_systems(monkeypatch):
    """On Windows: the tests' own files are UTF-8, and their servers stop without a signal."""
    if sys.platform != "win32":
        return

    def read_text(path, encoding="utf-8"):
        with path.open(encoding=encoding) as file:
            return file.read()

    def write_text(path, text, encoding="utf-8", newline="\n"):
        with path.open("w", encoding=encoding, newline=newline) as file:
            return file.write(text)

    monkeypatch.setattr(Path, "read_text", read_text)
    monkeypatch.setattr(Path, "write_text", write_text)
    monkeypatch.setattr(subprocess.Popen, "send_signal", lambda process, _: process.terminate())
