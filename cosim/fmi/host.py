"""Run an FMU that starts another program in a host process of its own.

Such an FMU writes into the working folder, finds its program on PATH, and waits for that program
without end. In a process of its own it can be given a folder and a PATH, and can be stopped.
"""

import contextlib
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import psutil

from cosim.errors import CosimError, EngineError
from cosim.fmi import archive, processes
from cosim.fmi.runtimes import RUNTIMES, Experiment

_WATCH_INTERVAL_S = 0.2
_STUCK_S = 3.0  # for which an FMU may sit idle in a call, after its program has ended
_IDLE_CPU_SHARE = 0.1
_TERMINATE_S = 10.0  # for an FMU to end its program by itself


class HostedInstance:
    """The master's side. It steps like an `Instance`."""

    def __init__(self, path: Path, experiment: Experiment, runtime: str) -> None:
        self._started: set[psutil.Process] = set()
        self._calls, self._in_call, self._program_ended = 0, False, False
        with contextlib.ExitStack() as cleanup:
            # EnergyPlusToFMU puts its paths into shell commands with no quotes.
            place = archive.unpacking_place(spaces=False)
            scratch = tempfile.TemporaryDirectory(
                prefix="cosim-", dir=place, ignore_cleanup_errors=True
            )
            folder = Path(cleanup.enter_context(scratch))
            self._log = folder / "output.txt"
            with self._log.open("wb") as log:
                self._process = subprocess.Popen(
                    processes.python_command(__name__, str(os.getpid())),
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    cwd=folder,
                    env=self._environment(folder) | {"PYTHONIOENCODING": "utf-8"},
                )
            self._host = psutil.Process(self._process.pid)
            self._closing = threading.Event()
            self._watchdog = threading.Thread(target=self._watch, daemon=True)
            self._watchdog.start()
            cleanup.callback(self._stop)
            self._call((path.resolve(), experiment, runtime))
            self._cleanup = cleanup.pop_all()

    def step(self, inputs: Sequence[float]) -> Sequence[float]:
        return self._call(inputs)

    def close(self) -> None:
        with self._cleanup:
            if not self._in_call:
                self._terminate()

    def _environment(self, folder: Path) -> dict[str, str]:
        """That of the host, whose working folder is `folder`."""
        return dict(os.environ)

    def _terminate(self) -> None:
        """Let the FMU end its program in its own way, which may free a licence."""
        assert self._process.stdin
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            processes.send(self._process.stdin, None)
            self._process.wait(_TERMINATE_S)

    def _has_failed(self) -> bool:
        """Whether the FMU's program is known to have ended before its time."""
        return False

    def _failure(self, cause: str) -> EngineError:
        return EngineError("\n".join([cause, *processes.last_lines(self._log)]))

    def _call(self, request: Any) -> Any:
        assert self._process.stdin and self._process.stdout
        self._calls += 1
        self._in_call = True  # and stays so after an interruption or a crash
        try:
            processes.send(self._process.stdin, request)
            reply = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            how = processes.ending(self._process.wait())
            if self._program_ended:
                raise self._failure("The program that the FMU started has ended.") from None
            raise self._failure(f"The FMU's process {how}.") from None
        self._in_call = False
        if isinstance(reply, CosimError):
            raise self._failure(str(reply))
        return reply

    def _watch(self) -> None:
        """Kill the host when the FMU's program has ended, which makes the call in hand fail."""
        call, since, cpu_s = 0, time.monotonic(), 0.0
        while not self._closing.wait(_WATCH_INTERVAL_S):
            family = processes.descendants(self._host.pid)
            self._started.update(family)  # to be found again if the host crashes
            try:
                used_s = sum(self._host.cpu_times()[:2])
            except psutil.Error:
                return
            # A program that nobody waits for stays in the list, except on Windows.
            ended = bool(family) and not any(map(processes.is_alive, family))
            busy = used_s - cpu_s > _IDLE_CPU_SHARE * _STUCK_S
            if not (ended and self._in_call and call == self._calls) or busy:
                call, since, cpu_s = self._calls, time.monotonic(), used_s
            if self._has_failed() or time.monotonic() - since > _STUCK_S:
                self._program_ended = True
                processes.kill_all([self._host])
                return

    def _stop(self) -> None:
        self._closing.set()
        self._watchdog.join()
        processes.kill_all([self._host, *self._started])
        with contextlib.suppress(OSError), self._process:  # closes the pipes, and waits
            pass


def serve() -> None:
    """The host's side."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the master's to handle
    requests, replies = processes.take_pipes()
    folder = Path.cwd()
    tempfile.tempdir = str(folder)
    leaving = threading.Lock()

    def leave() -> None:
        """The master was killed, so nobody else will clear up."""
        with leaving:
            processes.kill_all(processes.descendants(os.getpid()))
            os.chdir(folder.parent)
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(1)

    def watch_master() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            master = psutil.Process(int(sys.argv[1]))
            while processes.is_alive(master):
                time.sleep(_WATCH_INTERVAL_S)
        leave()

    threading.Thread(target=watch_master, daemon=True).start()
    try:
        path, experiment, runtime = pickle.load(requests)
        try:
            instance = RUNTIMES[runtime](path, experiment)
            processes.send(replies, None)
            while (inputs := pickle.load(requests)) is not None:
                processes.send(replies, instance.step(inputs))
            instance.close()
        except CosimError as error:
            processes.send(replies, error)
    except (EOFError, BrokenPipeError):
        leave()
    processes.kill_all(processes.descendants(os.getpid()))
