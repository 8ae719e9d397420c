"""A kernel with a folder, a home and a process tree of its own, thrown away after one notebook."""

import json
import os
import queue
import secrets
import shutil
import site
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import IO, Any, NamedTuple

import psutil
from nbformat import NotebookNode
from nbformat.v4 import output_from_msg

from ..kernels import KERNEL_ARGUMENTS, KERNEL_ENVIRONMENT, new_kernel
from . import in_kernel

_MOST_OUTPUT = 5 * 2**20  # characters kept from one cell
_SECONDS_TO_STOP = 10


class KernelLost(Exception):
    """The kernel died, or would not be interrupted."""


class Outcome(NamedTuple):
    outputs: list[NotebookNode]
    errors: list[NotebookNode]
    timed_out: bool


class Receipt(NamedTuple):
    """What a call in the kernel came to. Only one that ran to its end has a value."""

    value: Any = None
    error: str = ""
    message: str = ""
    traceback: str = ""
    timed_out: bool = False


class Sandbox:
    def __init__(self, manager: Any, client: Any, folder: Path) -> None:
        self._manager, self._client, self._folder = manager, client, folder

    def run(self, code: str, seconds: float, silent: bool = False) -> Outcome:
        request = self._client.execute(
            code, store_history=not silent, allow_stdin=False, stop_on_error=False
        )
        outputs, errors, size = list[NotebookNode](), list[NotebookNode](), 0
        deadline, timed_out = time.monotonic() + seconds, False
        while True:
            if time.monotonic() > deadline:
                if timed_out:
                    raise KernelLost("timed out, and could not be interrupted")
                self._manager.interrupt_kernel()
                deadline, timed_out = time.monotonic() + _SECONDS_TO_STOP, True
            try:
                message = self._client.get_iopub_msg(timeout=0.2)
            except queue.Empty:
                if not self._manager.is_alive():
                    raise KernelLost("crashed the kernel") from None
                continue
            if message["parent_header"].get("msg_id") != request:
                continue
            kind, content = message["msg_type"], message["content"]
            if kind == "status" and content["execution_state"] == "idle":
                return Outcome(outputs, errors, timed_out)
            if kind == "error" and len(errors) < 100:
                errors.append(output_from_msg(message))
                outputs.append(errors[-1])
            elif kind in ("stream", "display_data", "execute_result"):
                size += len(str(content)) + 1000
                if size < _MOST_OUTPUT:
                    outputs.append(output_from_msg(message))

    def call(self, function: str, arguments: str, seconds: float) -> Receipt:
        """Call a function of `in_kernel`, without adding a name to the student's."""
        path, module = self._folder / f"{secrets.token_hex(8)}.json", "__import__('_grading')"
        code = f"{module}.answer({str(path)!r}, {module}.{function}, {arguments})"
        timed_out = self.run(code, seconds, silent=True).timed_out
        try:
            return Receipt(**json.loads(path.read_text("utf-8")), timed_out=timed_out)
        except (OSError, ValueError):
            return Receipt(
                error="NoReceipt", message="it did not run to its end", timed_out=timed_out
            )


@contextmanager
def sandbox(given: str, files: Mapping[str, bytes], log: IO[str]) -> Iterator[Sandbox]:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name).resolve()
        environment, manager = _furnish(folder), new_kernel(folder)
        manager.start_kernel(
            cwd=folder / "work",
            env=environment,
            extra_arguments=[*KERNEL_ARGUMENTS],
            stdout=log,
            stderr=log,
        )
        client = manager.client()
        try:
            client.start_channels()
            client.wait_for_ready(timeout=120)
            box = Sandbox(manager, client, folder)
            ready = box.call("prepare", f"get_ipython(), {name!r}, {given!r}", 300)
            if ready.error:
                raise RuntimeError(f"the assignment's own imports fail here: {ready.message}")
            # These come after the imports, so that none of them can stand in for a library.
            for path, content in files.items():
                if (target := (folder / "work" / path).resolve()).is_relative_to(folder / "work"):
                    with suppress(OSError):
                        target.parent.mkdir(parents=True, exist_ok=True)
                        target.write_bytes(content)
            yield box
        finally:
            client.stop_channels()
            manager.shutdown_kernel(now=True)
            _stop_everything_from(folder)


def _furnish(folder: Path) -> dict[str, str]:
    """Make the sandbox's folders, with stand-ins for the installers, and return its environment."""
    import matplotlib

    home, stand_ins = folder / "home", folder / "stand-ins"
    for path in (home, folder / "work", stand_ins / "pip", stand_ins / "bin"):
        path.mkdir(parents=True)
    shutil.copy(in_kernel.__file__, stand_ins / "_grading.py")
    (stand_ins / "pip" / "__init__.py").touch()
    (stand_ins / "pip" / "__main__.py").write_text(f"print({in_kernel.NO_INSTALLING!r})")
    for name in in_kernel.INSTALLERS:
        script = stand_ins / "bin" / (f"{name}.bat" if os.name == "nt" else name)
        script.write_text("#!/bin/sh\n" * (os.name != "nt") + f"echo {in_kernel.NO_INSTALLING}\n")
        script.chmod(0o755)
    for fonts in Path(matplotlib.get_cachedir()).glob("fontlist*.json"):
        shutil.copy(fonts, home)  # or every kernel would search for fonts again
    homes = ["HOME", "USERPROFILE", "TMPDIR", "TEMP", "TMP", "IPYTHONDIR", "MPLCONFIGDIR"]
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "MPLBACKEND"))}
    searched = [stand_ins / "bin", Path(sys.executable).parent, os.environ.get("PATH", os.defpath)]
    return (
        inherited
        | KERNEL_ENVIRONMENT
        | dict.fromkeys(homes, str(home))
        | dict.fromkeys(["PYTHONDONTWRITEBYTECODE", "PIP_NO_INDEX"], "1")
        | {
            "PATH": os.pathsep.join(map(str, searched)),
            "PYTHONPATH": os.pathsep.join(filter(None, [str(stand_ins), os.getenv("PYTHONPATH")])),
            "PYTHONUSERBASE": site.getuserbase(),
            "GRADING_SANDBOX": str(folder),
        }
    )


def _stop_everything_from(folder: Path) -> None:
    # A process can leave the kernel's group and outlive it, but it keeps the environment.
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.environ().get("GRADING_SANDBOX") == str(folder):
                process.kill()


def installed() -> set[tuple[str, float]]:
    """List the packages and the library's files, to notice a change that got past the sandbox."""
    library = find_spec("neurolib")
    sources = Path(library.origin).parent.rglob("*.py") if library and library.origin else ()
    packages = (path for folder in site.getsitepackages() for path in Path(folder).glob("[!_]*"))
    return {(str(p), p.is_file() and p.stat().st_mtime) for p in (*sources, *packages)}
