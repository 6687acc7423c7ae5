"""Child processes that run engines and FMUs: their pipes, and ending all that they started."""

import contextlib
import ctypes
import os
import pickle
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any

import psutil

_KILL_WAIT_S = 5


def python_command(module: str, *arguments: str, first: str = "pass") -> list[str]:
    """The command that calls a module's `serve` with our import path, after the code `first`."""
    search = [str(Path(entry).resolve()) for entry in sys.path]
    code = f"{first}; import sys; sys.path[:] = {search!a}; from {module} import serve; serve()"
    return [sys.executable, "-c", code, *arguments]


def send(pipe: IO[bytes], message: Any) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Keep the pipes from and to the parent for ourselves: engines and FMUs may print, and read."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if sys.platform == "win32":
        import msvcrt

        # Under pythonw, as in IDLE, dup2 leaves the standard handles closed, and then no program
        # such as ExpandObjects can be started.
        for descriptor, standard in ((0, -10), (1, -11)):
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor))
            ctypes.windll.kernel32.SetStdHandle(standard, handle)
    return pipes


def ending(status: int) -> str:
    """How a process ended, to follow its name in a sentence."""
    if status < 0:
        return f"was killed by signal {-status}"
    if status >= 0xC0000000:  # a fault on Windows, known by its hexadecimal code
        return f"crashed with code 0x{status:X}"
    return f"exited with status {status}"


def last_lines(log: Path) -> list[str]:
    """The end of what a process printed."""
    text = log.read_text(encoding="utf-8", errors="replace")
    return [line[:200] for line in text.strip().splitlines()[-8:]]


def descendants(pid: int) -> list[psutil.Process]:
    """All that a process has started, each parent before its children."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def is_alive(process: psutil.Process) -> bool:
    """False also for a process that has ended, but that its parent hasn't waited for."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def kill_all(processes: Iterable[psutil.Process]) -> None:
    """End these and all that they started, and wait until their files are free to delete."""
    family = list(processes)
    for process in family:  # which grows
        with contextlib.suppress(psutil.Error):
            process.suspend()  # so that it starts nothing after we have listed its children
            family += [child for child in process.children() if child not in family]
    for process in reversed(family):
        with contextlib.suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + _KILL_WAIT_S
    while any(map(is_alive, family)) and time.monotonic() < deadline:
        time.sleep(0.005)
