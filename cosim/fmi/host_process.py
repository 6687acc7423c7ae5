"""Run an FMU that starts an external program in a separate host process.

Such an FMU writes into the working folder, looks for its program on PATH, and waits for that
program forever. In a separate process it can have its own folder and PATH, and can be stopped.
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

import psutil

from cosim.errors import CosimError, EngineError
from cosim.fmi import archive, processes
from cosim.fmi.fmpy_and_pyfmi import RUNTIMES, FmuExperiment

_WATCH_INTERVAL_S = 0.2
_MAX_IDLE_S = 3.0  # how long an FMU may be idle in a call after its program has ended
_IDLE_CPU_FRACTION = 0.1
_TERMINATE_WAIT_S = 10.0  # how long an FMU is given to end its program by itself


class HostedInstance:
    """An FMU that runs in a host process. The master steps it like an `FmuInstance`."""

    def __init__(self, path: Path, experiment: FmuExperiment, runtime: str) -> None:
        self._descendants: set[psutil.Process] = set()
        self._call_count, self._in_call, self._program_ended = 0, False, False
        with contextlib.ExitStack() as cleanup:
            # EnergyPlusToFMU puts its paths into shell commands with no quotes.
            root = archive.temporary_root(allow_spaces=False)
            scratch = tempfile.TemporaryDirectory(
                prefix="cosim-", dir=root, ignore_cleanup_errors=True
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
        """Set the inputs, advance one communication step, and return the outputs."""
        return self._call(inputs)

    def close(self) -> None:
        """End the host process and everything that it started, and delete its folder."""
        with self._cleanup:
            if not self._in_call:
                self._terminate()

    def _environment(self, folder: Path) -> dict[str, str]:
        """The environment variables of the host process, whose working folder is `folder`."""
        return dict(os.environ)

    def _terminate(self) -> None:
        """Let the FMU end its program in its own way, which may free a licence."""
        assert self._process.stdin
        with contextlib.suppress(OSError, subprocess.TimeoutExpired):
            processes.send(self._process.stdin, None)
            self._process.wait(_TERMINATE_WAIT_S)

    def _program_has_failed(self) -> bool:
        """Whether the FMU's program is known to have ended before the end of the run."""
        return False

    def _error(self, cause: str) -> EngineError:
        return EngineError("\n".join([cause, *processes.log_tail(self._log)]))

    def _call(self, request: object) -> Sequence[float]:
        """Send the host a request, and wait for its reply."""
        assert self._process.stdin and self._process.stdout
        self._call_count += 1
        self._in_call = True  # It stays True after an interruption or a crash.
        try:
            processes.send(self._process.stdin, request)
            reply = pickle.load(self._process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            exit_description = processes.describe_exit(self._process.wait())
            if self._program_ended:
                raise self._error("The program that the FMU started has ended.") from None
            raise self._error(f"The FMU's process {exit_description}.") from None
        self._in_call = False
        if isinstance(reply, CosimError):
            raise self._error(str(reply))
        return reply

    def _watch(self) -> None:
        """Kill the host once the FMU's program has ended, which makes the pending call fail."""
        watched_call, idle_since, cpu_at_idle_s = 0, time.monotonic(), 0.0
        while not self._closing.wait(_WATCH_INTERVAL_S):
            descendants = processes.descendants(self._host.pid)
            self._descendants.update(descendants)  # They can't be listed once the host has crashed.
            try:
                cpu_s = sum(self._host.cpu_times()[:2])
            except psutil.Error:
                return
            # A program that nobody waits for stays in the list as a zombie, except on Windows.
            program_ended = bool(descendants) and not any(map(processes.is_alive, descendants))
            in_same_call = self._in_call and watched_call == self._call_count
            is_busy = cpu_s - cpu_at_idle_s > _IDLE_CPU_FRACTION * _MAX_IDLE_S
            if is_busy or not (program_ended and in_same_call):
                watched_call, idle_since, cpu_at_idle_s = self._call_count, time.monotonic(), cpu_s
            if self._program_has_failed() or time.monotonic() - idle_since > _MAX_IDLE_S:
                self._program_ended = True
                processes.kill_all([self._host])
                return

    def _stop(self) -> None:
        self._closing.set()
        self._watchdog.join()
        processes.kill_all([self._host, *self._descendants])
        with contextlib.suppress(OSError), self._process:  # Close the pipes, and wait.
            pass


def serve() -> None:
    """The host process's main function: step the FMU at each request from the master."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The master handles Ctrl-C.
    requests, replies = processes.take_pipes()
    folder = Path.cwd()
    tempfile.tempdir = str(folder)
    exit_lock = threading.Lock()

    def clean_up_and_exit() -> None:
        """End what the FMU started and delete its folder, since the master was killed."""
        with exit_lock:
            processes.kill_all(processes.descendants(os.getpid()))
            os.chdir(folder.parent)
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(1)

    def watch_master() -> None:
        with contextlib.suppress(psutil.NoSuchProcess):
            master = psutil.Process(int(sys.argv[1]))
            while processes.is_alive(master):
                time.sleep(_WATCH_INTERVAL_S)
        clean_up_and_exit()

    threading.Thread(target=watch_master, daemon=True).start()
    try:
        path, experiment, runtime = pickle.load(requests)
        try:
            instance = RUNTIMES[runtime](path, experiment)
            processes.send(replies, ())
            while (inputs := pickle.load(requests)) is not None:
                processes.send(replies, instance.step(inputs))
            instance.close()
        except CosimError as error:
            processes.send(replies, error)
    except (EOFError, BrokenPipeError):
        clean_up_and_exit()
    processes.kill_all(processes.descendants(os.getpid()))
