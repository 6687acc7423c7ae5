"""A child process that runs jobs one at a time, so that a crash or a hang costs only one.

It is a plain subprocess, not one of `multiprocessing`: it then needs no `__main__` guard in the
user's script, and it can be started from a notebook or from inside a dask worker.
"""

import contextlib
import gc
import os
import pickle
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import psutil

from cosim.building.messages import MESSAGES, files_to_keep, severe_messages
from cosim.fmi import processes
from cosim.fmi.processes import ending as _ending
from cosim.fmi.processes import take_pipes as _take_pipes
from cosim.study.job import Files, Job, Outcome

ENGINE_RUNS_PER_PROCESS = 40  # EnergyPlus and FMUs keep some memory after each run
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# Else glibc gives a case's arrays back to the system, and the next case has to fetch each page.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(16 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
_UTF8_LOG = {"PYTHONIOENCODING": "utf-8"}  # on Windows it would be in the system's code page


class Worker:
    """The parent's side. A process is started when one is needed."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._cleanup = contextlib.ExitStack()
        self._cancelled = self._ready = False

    def run(self, job: Job, files: Mapping[str, Files], timeout_s: float) -> Outcome:
        """`files` holds the job's inputs, by digest."""
        late = threading.Event()

        def expire() -> None:
            late.set()
            self._kill()

        timer = threading.Timer(min(timeout_s, threading.TIMEOUT_MAX), expire)
        try:
            process = self._process or self.launch()
            assert process.stdin and process.stdout
            if not self._ready:  # its imports don't count against the limit
                self._ready = pickle.load(process.stdout)
            new = {
                digest: files[digest] for digest in job.inputs.values() if digest not in self._sent
            }
            self._sent.update(new)
            timer.start()
            processes.send(process.stdin, (job, new))
            outcome: Outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            too_long = f"It ran past the time limit of {timeout_s:g} s. Raise it with --timeout."
            outcome = Outcome(too_long) if late.is_set() else self._why_it_ended()
            self.close()
            return outcome
        finally:
            timer.cancel()
        simulation, engine = job.scenario.simulation, job.scenario.building.engine
        self._engine_runs += (engine, simulation.link) != ("mock", "direct")
        if outcome.error or late.is_set() or self._engine_runs >= ENGINE_RUNS_PER_PROCESS:
            self.close()
        return outcome

    def cancel(self) -> None:
        """From any thread: end the job in flight, and start no other process."""
        self._cancelled = True
        self._kill()

    def close(self) -> None:
        self._kill()
        self._process = None
        with contextlib.suppress(OSError):  # a pipe to a dead process can't be flushed
            self._cleanup.close()

    def _kill(self) -> None:
        """End the process, with any FMU's host and engine that it started."""
        if (process := self._process) and process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                processes.kill_all([psutil.Process(process.pid)])

    def launch(self) -> subprocess.Popen[bytes]:
        """Start the process, and don't wait for it."""
        scratch = tempfile.TemporaryDirectory(prefix="cosim-worker-", ignore_cleanup_errors=True)
        folder = Path(self._cleanup.enter_context(scratch))
        self._log = folder / "stderr.txt"
        self._sent: set[str] = set()
        self._engine_runs, self._ready = 0, False
        command = processes.python_command(__name__, str(folder), first="import gc; gc.disable()")
        with self._log.open("wb") as log:
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                env=_KEEP_MEMORY | dict(os.environ) | _ONE_THREAD | _UTF8_LOG,
            )
        self._process = self._cleanup.enter_context(process)
        if self._cancelled:
            process.kill()
        return process

    def _why_it_ended(self) -> Outcome:
        if self._process is None:
            return Outcome("No worker process could be started.")
        try:
            status = self._process.wait(5)
        except subprocess.TimeoutExpired:
            return Outcome("The worker process stopped answering.")
        how = _ending(status)
        # EnergyPlus crashes on some bad input, but only after it has said what is wrong.
        for messages in self._log.parent.glob(f"*/{MESSAGES}"):
            if said := severe_messages(messages.parent):
                files = files_to_keep(messages.parent, with_weather=True)
                return Outcome(f"EnergyPlus {how}, after:{said}", files=files)
        return Outcome("\n".join([f"The worker process {how}.", *processes.last_lines(self._log)]))


def serve() -> None:
    """The child's side."""
    folder = Path(sys.argv[1])
    tempfile.tempdir = str(folder)  # so that the parent can clear up after a kill
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, replies = _take_pipes()
    from cosim.study.execute import execute

    gc.freeze()  # what was imported stays, so no collection need go through it
    gc.enable()
    waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                waiting.put(pickle.load(requests))
        finally:  # the parent is gone, perhaps in the middle of a job
            processes.kill_all(processes.descendants(os.getpid()))
            shutil.rmtree(folder, ignore_errors=True)
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    processes.send(replies, True)
    inputs = {}
    while True:
        job, new = waiting.get()
        for digest, files in new.items():
            (place := folder / digest[:16]).mkdir()
            for name, content in files.items():
                (place / name).write_bytes(content)
            inputs[digest] = place / next(iter(files))
        processes.send(replies, execute(job, inputs))
