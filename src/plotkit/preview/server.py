"""Starting the preview's server, which listens on this machine alone."""

import errno
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import uvicorn

from plotkit.errors import PlotkitError
from plotkit.geometry.kernels import COMPILING
from plotkit.preview.app import create_app
from plotkit.preview.editing.studio import Studio
from plotkit.preview.plotting import Desk
from plotkit.preview.workers import Worker
from plotkit.process import ignore_ctrl_c, stop_in_own_time
from plotkit.sheet.warming import is_warm, warm_up

_SECONDS_TO_FINISH: Any = 0.5


def serve(recipe: Path | None, port: int, open_browser: bool, say: Callable[[str], None]) -> None:
    studio = Studio(recipe)
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = (
            "in use"
            if error.errno == errno.EADDRINUSE
            else f"not available ({os.strerror(error.errno or 0)})"
        )
        raise PlotkitError(
            f"port {port} is {cause}. Choose another with --port, or 0 for any."
        ) from None
    # Accepted connections inherit this; without it each small reply waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port = listener.getsockname()[1]
    compiler = threading.Thread(target=_compile_kernels, daemon=True)
    desk = Desk()
    app = create_app(studio, desk, port, lambda: server.should_exit, compiler.is_alive)
    config = uvicorn.Config(
        app, log_level="critical", lifespan="off", timeout_graceful_shutdown=_SECONDS_TO_FINISH
    )
    server: uvicorn.Server = uvicorn.Server(config)
    address = f"http://127.0.0.1:{port}/"
    say(f"Live preview at {address} (Ctrl-C stops it)")
    if not is_warm():
        say(COMPILING)
        compiler.start()
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    stop_in_own_time()
    try:
        with listener, suppress(KeyboardInterrupt):
            if hasattr(signal, "SIGHUP"):  # Closing the terminal must lift the pen, as Ctrl-C does.
                signal.signal(signal.SIGHUP, signal.default_int_handler)
            server.run(sockets=[listener])
    finally:
        with ignore_ctrl_c():
            desk.close()


def _compile_kernels() -> None:
    """Compile the kernels in a worker outside the pools, which no request can kill halfway."""
    worker = Worker()
    worker.ask(warm_up)
    worker.kill()
