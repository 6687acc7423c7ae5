"""Connect to a dask scheduler, and track which of its workers can run this package's jobs."""

import asyncio
import logging
import time
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from cosim.errors import EngineError, InputError
from cosim.study.job import version_differences, versions

CONNECT_S = 10.0
ANSWER_S = 60.0
"""How long a scheduler may stay silent, or have no worker [s]."""
QUIET_S = 3.0
"""A wait is reported to the user only once it is this long [s]."""
_VERSION_PROBE = "__import__('importlib').import_module('cosim.study.job').versions()"
_RESUME_HINT = "The same command runs what is left."
_log = logging.getLogger("cosim")


@contextmanager
def dask_client(address: str) -> Iterator[Any]:
    """Connect a dask client. Dask's logging is off meanwhile, since errors are reported here."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs dask: install the extra, as in pip install ".[cluster]".'
        ) from None
    with _silenced("distributed", "tornado", "asyncio"):
        try:
            with ThreadPoolExecutor(1) as thread:  # a notebook's own thread has an event loop
                thread.submit(
                    asyncio.run, asyncio.wait_for(_check_scheduler(address), CONNECT_S)
                ).result()
            with warnings.catch_warnings(action="ignore"):  # dask lists all version mismatches
                client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except Exception as error:  # whatever else listens there can provoke any error
            reason = " ".join(str(error).split())[:120] or type(error).__name__
            raise InputError(
                f"--scheduler {address}: no dask scheduler answers ({reason}). Give the address "
                "that `dask scheduler` prints after 'Scheduler at'."
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):  # a scheduler that has frozen
                client.close(timeout=2)


async def _check_scheduler(address: str) -> None:
    """Check that a scheduler answers.

    A dask client would wait for ever on a port that accepts the connection and then says nothing.
    """
    from distributed import Security, rpc

    security = Security().get_connection_args("client")
    async with rpc(address, timeout=CONNECT_S / 2, connection_args=security) as peer:
        kind = (await peer.identity())["type"]
    if kind in ("Worker", "Nanny"):
        raise ValueError("it is a worker")


@contextmanager
def _silenced(*packages: str) -> Iterator[None]:
    names = [name for name in list(logging.root.manager.loggerDict) if name.startswith(packages)]
    logs = [log for log in map(logging.getLogger, names) if not log.disabled]
    for log in logs:
        log.disabled = True
    try:
        yield
    finally:
        for log in logs:
            log.disabled = False


class WorkerRegistry:
    """A scheduler's workers, which come and go. Each is asked for its versions as it appears."""

    def __init__(
        self, client: Any, address: str, timeout_s: float, on_answer: Callable[[Any], None]
    ) -> None:
        """`on_answer` is called from another thread, with a future for `record_answer`."""
        self._client, self._address, self._on_answer = client, address, on_answer
        self._timeout_s = timeout_s
        self._threads: dict[str, int] = {}
        self._probes: dict[str, Any] = {}
        self._faults: dict[str, str] = {}
        """What is wrong with each worker that has answered; empty if it is compatible."""
        self._waiting_since: float | None = None
        self._last_reported = ""
        self._placeholder_task: Any = None

    @property
    def compatible(self) -> dict[str, int]:
        """The workers with the right versions, each with its number of threads."""
        return {w: n for w, n in self._threads.items() if self._faults.get(w) == ""}

    @property
    def all_compatible(self) -> bool:
        """Whether there are workers, and all of them have the right versions."""
        return 0 < len(self.compatible) == len(self._threads)

    def refresh(self) -> None:
        """Ask the scheduler for its workers. Raise if no compatible one can be expected."""
        self._threads = self._query(lambda: self._client.nthreads(callback_timeout=ANSWER_S))
        self._faults = {w: fault for w, fault in self._faults.items() if w in self._threads}
        self._probes = {w: probe for w, probe in self._probes.items() if w in self._threads}
        for worker in self._threads.keys() - self._faults.keys() - self._probes.keys():
            probe = self._client.submit(
                eval, _VERSION_PROBE, {}, workers=[worker], pure=False, priority=1
            )
            self._probes[worker] = probe
            probe.add_done_callback(self._on_answer)
        if self.compatible:
            self._waiting_since, self._last_reported, self._placeholder_task = None, "", None
        else:
            self._report_incompatible()
            self._report_waiting()

    def record_answer(self, future: Any) -> None:
        """Record a worker's answer about its versions."""
        worker = next((w for w, probe in self._probes.items() if probe is future), None)
        if worker is None:  # it has left
            return
        del self._probes[worker]
        try:
            differing = version_differences(future.result(timeout=ANSWER_S), versions())
            self._faults[worker] = differing and f"has {differing}"
        except Exception as error:  # an import can raise anything
            if future.status != "error":  # it is asked again, if it is still there
                return
            self._faults[worker] = f"can't load roof-cosim ({error})"
        self._report_incompatible()

    def connection_lost(self) -> EngineError:
        """Return the error for a lost connection to the scheduler."""
        return EngineError(f"The scheduler at {self._address} was lost. {_RESUME_HINT}")

    def _report_incompatible(self) -> None:
        """Warn of incompatible workers, and raise if there are no others."""
        incompatible = {worker: fault for worker, fault in self._faults.items() if fault}
        for fault in dict.fromkeys(incompatible.values()):
            worker = next(w for w in incompatible if incompatible[w] == fault)
            if len(incompatible) == len(self._threads):
                raise InputError(
                    f"No worker of {self._address} can run the cases: {worker} {fault}. Install "
                    "the same roof-cosim and libraries on the workers as here, and restart them."
                )
            if self.compatible:
                _warn_once(f"The worker {worker} {fault}. It is left out, as are any like it.")

    def _report_waiting(self) -> None:
        """While no worker is compatible, say what is awaited, and raise if it takes too long."""
        if self._waiting_since is None:
            self._waiting_since = time.monotonic()
            # An adaptive cluster starts a worker only when it has a task.
            self._placeholder_task = self._client.submit(int, pure=False)
        waited_s = time.monotonic() - self._waiting_since
        if waited_s < QUIET_S:
            return
        if self._probes:
            awaited = f"a worker of {self._address} to answer"
            limit_s = max(ANSWER_S, self._timeout_s)
        elif self._starts_workers():  # they may be in SLURM's queue
            awaited, limit_s = f"{self._address} to start a worker", max(ANSWER_S, self._timeout_s)
        else:
            awaited, limit_s = f"a worker to join, as by `dask worker {self._address}`", ANSWER_S
        if waited_s > limit_s:
            raise EngineError(f"Waited {limit_s:g} s in vain for {awaited}. {_RESUME_HINT}")
        if awaited != self._last_reported:
            self._last_reported = awaited
            _log.warning(f"Waiting up to {limit_s:g} s for {awaited}.")

    def _starts_workers(self) -> bool:
        """Whether the scheduler belongs to a cluster manager, such as dask-jobqueue's."""
        manager = self._query(lambda: self._client.get_metadata("cluster-manager-info", {}))
        return bool(manager) and not manager.get("type", "").endswith("LocalCluster")

    def _query(self, request: Callable[[], Any]) -> Any:
        with suppress(Exception):  # a client that is closing fails in many ways
            if self._client.status == "running":
                return request()
        raise self.connection_lost()


@cache
def _warn_once(sentence: str) -> None:
    """Warn once in a process, since an optimisation connects again for each batch of trials."""
    _log.warning(sentence)
