"""A kernel's machine code: made by LLVM, kept on disk, and loaded into this process."""

import hashlib
import inspect
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
from llvmlite import binding as llvm

from plotkit.errors import OutputError
from plotkit.files.atomic import write_files
from plotkit.geometry.jit.arguments import Group, Layout

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def load(kernel: Any, layout: Layout) -> int:
    """The address of its entry point."""
    assert isinstance(layout, Group)
    name = f"{kernel.__name__.strip('_')}_{_fingerprint(kernel, layout)}"
    code = _read(name)
    if code is None:
        code = _compiled(kernel, layout, name)
        _keep(name, code)
    engine = _engine()
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(name))


def _compiled(kernel: Any, layout: Group, name: str) -> bytes:
    from plotkit.geometry.jit.statements import translate

    machine = _machine()
    module = llvm.parse_assembly(translate(kernel, layout, name))
    module.triple, module.data_layout = machine.triple, str(machine.target_data)
    module.verify()
    tuning = llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization = tuning.loop_unrolling = False  # They cost more than they gain.
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    return bytes(machine.emit_object(module))


def _machine() -> Any:
    """For any processor of this kind, so that a cache on a shared disk is safe."""
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)


@cache
def _engine() -> Any:
    """It owns the loaded code, so it lives as long as the process."""
    return llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())


def _fingerprint(kernel: Any, layout: Group) -> str:
    sources = [Path(inspect.getfile(kernel)), *sorted(Path(__file__).parent.glob("*.py"))]
    setting = repr((layout, llvmlite.__version__, llvm.get_process_triple())).encode()
    return hashlib.sha256(b"".join([setting, *map(Path.read_bytes, sources)])).hexdigest()[:24]


def _folders() -> list[Path]:
    """Beside the package's own compiled files, or where that is read-only, the user's cache."""
    if chosen := os.environ.get("PLOTKIT_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    variable = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    users = os.environ.get(variable) or os.path.expanduser("~/.cache")  # noqa: PTH111 - never raises
    return [Path(__file__).with_name("__pycache__"), Path(users, "plotkit")]


def _read(name: str) -> bytes | None:
    """A damaged file is only a miss. Running it would crash, or draw something else."""
    for folder in _folders():
        with suppress(OSError):
            stored = (folder / f"{name}.kernel").read_bytes()
            code, checksum = stored[:-_CHECKSUM_BYTES], stored[-_CHECKSUM_BYTES:]
            if code and hashlib.sha256(code).digest() == checksum:
                return code
    return None


def _keep(name: str, code: bytes) -> None:
    """With nowhere to write, it serves this run alone."""
    for folder in _folders():
        with suppress(OutputError):
            write_files({folder / f"{name}.kernel": code + hashlib.sha256(code).digest()})
            return
