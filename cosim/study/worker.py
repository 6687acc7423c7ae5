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

from cosim.building.run_files import ERR_FILE, files_to_keep, severe_messages
from cosim.fmi import processes
from cosim.study.job import FileContents, Job, Outcome

ENGINE_RUNS_PER_PROCESS = 40  # EnergyPlus and FMUs keep some memory after each run
_ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "MKL_NUM_THREADS": "1"}
# Without these, glibc returns a case's arrays to the system, and the next case faults each page in
# again.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(16 << 20), "MALLOC_TRIM_THRESHOLD_": str(64 << 20)}
_UTF8_LOG = {"PYTHONIOENCODING": "utf-8"}  # on Windows it would be in the system's code page


class Worker:
    """The parent's handle on a worker process, which is started when a job needs it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._cleanup = contextlib.ExitStack()
        self._cancelled = self._ready = False

    def run(self, job: Job, files: Mapping[str, FileContents], timeout_s: float) -> Outcome:
        """Run a job within a time limit [s]. `files` holds its input files, by digest."""
        timed_out = threading.Event()

        def expire() -> None:
            timed_out.set()
            self._kill()

        timer = threading.Timer(min(timeout_s, threading.TIMEOUT_MAX), expire)
        try:
            process = self._process or self.launch()
            assert process.stdin and process.stdout
            if not self._ready:  # its imports don't count against the limit
                self._ready = pickle.load(process.stdout)
            new_files = {
                digest: files[digest] for digest in job.inputs.values() if digest not in self._sent
            }
            self._sent.update(new_files)
            timer.start()
            processes.send(process.stdin, (job, new_files))
            outcome: Outcome = pickle.load(process.stdout)
        except (EOFError, OSError, pickle.UnpicklingError):
            too_long = f"It ran past the time limit of {timeout_s:g} s. Raise it with --timeout."
            outcome = Outcome(too_long) if timed_out.is_set() else self._crash_outcome()
            self.close()
            return outcome
        finally:
            timer.cancel()
        simulation, engine = job.scenario.simulation, job.scenario.building.engine
        if (engine, simulation.link) != ("mock", "direct"):
            self._engine_runs += 1
        if outcome.error or timed_out.is_set() or self._engine_runs >= ENGINE_RUNS_PER_PROCESS:
            self.close()
        return outcome

    def cancel(self) -> None:
        """Kill the running job, and start no other process. Any thread may call this."""
        self._cancelled = True
        self._kill()

    def close(self) -> None:
        """End the process and remove its files. A later job starts a new one."""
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
        command = processes.python_command(
            __name__, str(folder), setup_code="import gc; gc.disable()"
        )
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

    def _crash_outcome(self) -> Outcome:
        if self._process is None:
            return Outcome("No worker process could be started.")
        try:
            status = self._process.wait(5)
        except subprocess.TimeoutExpired:
            return Outcome("The worker process stopped answering.")
        how = processes.describe_exit(status)
        # EnergyPlus crashes on some bad input, but only after it has said what is wrong.
        for messages in self._log.parent.glob(f"*/{ERR_FILE}"):
            if errors := severe_messages(messages.parent):
                files = files_to_keep(messages.parent, with_weather=True)
                return Outcome(f"EnergyPlus {how}, after:{errors}", files=files)
        return Outcome("\n".join([f"The worker process {how}.", *processes.log_tail(self._log)]))


def serve() -> None:
    """The main loop of the worker process: run each job that the parent sends."""
    folder = Path(sys.argv[1])
    tempfile.tempdir = str(folder)  # so that the parent can clear up after a kill
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    requests, replies = processes.take_pipes()
    from cosim.study.job_execution import execute_job

    gc.freeze()  # imported objects live for ever, so the garbage collector can skip them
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
        job, new_files = waiting.get()
        for digest, files in new_files.items():
            input_folder = folder / digest[:16]
            input_folder.mkdir()
            for name, content in files.items():
                (input_folder / name).write_bytes(content)
            inputs[digest] = input_folder / next(iter(files))
        processes.send(replies, execute_job(job, inputs))
