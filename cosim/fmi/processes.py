"""Start, talk to and stop the child processes that run EnergyPlus and FMUs."""

import contextlib
import ctypes
import os
import pickle
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from typing import IO

import psutil

from cosim.building.child_process import python_call_command

_KILL_WAIT_S = 5


def python_command(module: str, *arguments: str, setup_code: str = "pass") -> list[str]:
    """The command that runs some setup code, and then a module's `serve` with our import path."""
    return [*python_call_command(module, "serve", setup_code), *arguments]


def send(pipe: IO[bytes], message: object) -> None:
    """Pickle a message into a pipe, and flush it."""
    pickle.dump(message, pipe)
    pipe.flush()


def take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """In a child process, take stdin and stdout as private pipes from and to the parent.

    The standard streams are redirected, because EnergyPlus and FMUs may use them.
    """
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    if sys.platform == "win32":
        import msvcrt

        # Under pythonw, as in IDLE, dup2 leaves the standard handles closed, and then no program
        # such as ExpandObjects can be started.
        for descriptor, standard_handle in ((0, -10), (1, -11)):  # input and output
            handle = ctypes.c_void_p(msvcrt.get_osfhandle(descriptor))
            ctypes.windll.kernel32.SetStdHandle(standard_handle, handle)
    return pipes


def describe_exit(status: int) -> str:
    """Describe a process's exit status, in words that can follow its name in a sentence."""
    if status < 0:
        return f"was killed by signal {-status}"
    if status >= 0xC0000000:  # Windows documents its crashes by hexadecimal codes.
        return f"crashed with code 0x{status:X}"
    return f"exited with status {status}"


def log_tail(log: Path) -> list[str]:
    """The last few lines of a process's log, shortened for an error message."""
    text = log.read_text(encoding="utf-8", errors="replace")
    return [line[:200] for line in text.strip().splitlines()[-8:]]


def descendants(pid: int) -> list[psutil.Process]:
    """All the processes that a process has started, each parent before its children."""
    try:
        return psutil.Process(pid).children(recursive=True)
    except psutil.Error:
        return []


def is_alive(process: psutil.Process) -> bool:
    """Whether a process is running. A zombie, which its parent hasn't waited for, is not."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.Error:
        return False


def kill_all(processes: Iterable[psutil.Process]) -> None:
    """Kill processes and their descendants, and wait until their files can be deleted."""
    process_tree = list(processes)
    for process in process_tree:  # The list grows during the loop.
        with contextlib.suppress(psutil.Error):
            process.suspend()  # so that it starts nothing after we have listed its children
            process_tree += [child for child in process.children() if child not in process_tree]
    for process in reversed(process_tree):
        with contextlib.suppress(psutil.Error):
            process.kill()
    deadline = time.monotonic() + _KILL_WAIT_S
    while any(map(is_alive, process_tree)) and time.monotonic() < deadline:
        time.sleep(0.005)
