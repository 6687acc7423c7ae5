"""The connection to a dask scheduler, and which of its workers can run our jobs."""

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
from cosim.study.job import differences, versions

CONNECT_S = 10.0
ANSWER_S = 60.0
"""How long a scheduler may stay silent, or have no worker."""
QUIET_S = 3.0
"""A wait that is shorter than this isn't worth a word."""
_PROBE = "__import__('importlib').import_module('cosim.study.job').versions()"
_AGAIN = "The same command runs what is left."
_log = logging.getLogger("cosim")


@contextmanager
def connected(address: str) -> Iterator[Any]:
    """A dask client. Its log is off meanwhile: we say what went wrong, in one line."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs dask: install the extra, as in pip install ".[cluster]".'
        ) from None
    with _silenced("distributed", "tornado", "asyncio"):
        try:
            with ThreadPoolExecutor(1) as thread:  # in a notebook, this one has a loop running
                thread.submit(asyncio.run, asyncio.wait_for(_greet(address), CONNECT_S)).result()
            with warnings.catch_warnings(action="ignore"):  # a table of all libraries' versions
                client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except Exception as error:  # whatever else listens there can provoke any error
            why = " ".join(str(error).split())[:120] or type(error).__name__
            raise InputError(
                f"--scheduler {address}: no dask scheduler answers ({why}). Give the address that "
                "`dask scheduler` prints after 'Scheduler at'."
            ) from None
        try:
            yield client
        finally:
            with suppress(OSError):  # a scheduler that has frozen
                client.close(timeout=2)


async def _greet(address: str) -> None:
    """A client would wait for ever on a port that accepts it and then says nothing."""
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


class Roster:
    """A scheduler's workers, which come and go. Each is asked for its versions as it appears."""

    def __init__(
        self, client: Any, address: str, timeout_s: float, on_answer: Callable[[Any], None]
    ) -> None:
        """`on_answer` is called from another thread, with a future to pass to `hear`."""
        self._client, self._address, self._on_answer = client, address, on_answer
        self._timeout_s = timeout_s
        self._threads: dict[str, int] = {}
        self._asked: dict[str, Any] = {}
        self._faults: dict[str, str] = {}
        """What is wrong with each worker that has answered; empty for a fit one."""
        self._idle_since: float | None = None
        self._said = ""
        self._demand: Any = None

    @property
    def fit(self) -> dict[str, int]:
        """The workers that can run our jobs, each with its number of threads."""
        return {w: n for w, n in self._threads.items() if self._faults.get(w) == ""}

    @property
    def all_fit(self) -> bool:
        return 0 < len(self.fit) == len(self._threads)

    def refresh(self) -> None:
        """Ask the scheduler for its workers. Raises if there is no hope of one that is fit."""
        self._threads = self._ask(lambda: self._client.nthreads(callback_timeout=ANSWER_S))
        self._faults = {w: fault for w, fault in self._faults.items() if w in self._threads}
        self._asked = {w: probe for w, probe in self._asked.items() if w in self._threads}
        for worker in self._threads.keys() - self._faults.keys() - self._asked.keys():
            probe = self._client.submit(eval, _PROBE, {}, workers=[worker], pure=False, priority=1)
            self._asked[worker] = probe
            probe.add_done_callback(self._on_answer)
        if self.fit:
            self._idle_since, self._said, self._demand = None, "", None
        else:
            self._judge()
            self._wait()

    def hear(self, future: Any) -> None:
        """Take a worker's answer on its versions."""
        worker = next((w for w, probe in self._asked.items() if probe is future), None)
        if worker is None:  # it has left
            return
        del self._asked[worker]
        try:
            differing = differences(future.result(timeout=ANSWER_S), versions())
            self._faults[worker] = differing and f"has {differing}"
        except Exception as error:  # an import can raise anything
            if future.status != "error":  # it is asked again, if it is still there
                return
            self._faults[worker] = f"can't load roof-cosim ({error})"
        self._judge()

    def lost(self) -> EngineError:
        return EngineError(f"The scheduler at {self._address} was lost. {_AGAIN}")

    def _judge(self) -> None:
        """Name the unfit workers, and raise if there are no others."""
        unfit = {worker: fault for worker, fault in self._faults.items() if fault}
        for fault in dict.fromkeys(unfit.values()):
            worker = next(w for w in unfit if unfit[w] == fault)
            if len(unfit) == len(self._threads):
                raise InputError(
                    f"No worker of {self._address} can run the cases: {worker} {fault}. Install "
                    "the same roof-cosim and libraries on the workers as here, and restart them."
                )
            if self.fit:
                _say_once(f"The worker {worker} {fault}. It is left out, as are any like it.")

    def _wait(self) -> None:
        """With no fit worker: say what is awaited, and raise once that takes too long."""
        if self._idle_since is None:
            self._idle_since = time.monotonic()
            self._demand = self._client.submit(int, pure=False)  # an adaptive cluster needs a task
        waited_s = time.monotonic() - self._idle_since
        if waited_s < QUIET_S:
            return
        if self._asked:
            what, most_s = f"a worker of {self._address} to answer", max(ANSWER_S, self._timeout_s)
        elif self._starts_workers():  # they may be in SLURM's queue
            what, most_s = f"{self._address} to start a worker", max(ANSWER_S, self._timeout_s)
        else:
            what, most_s = f"a worker to join, as by `dask worker {self._address}`", ANSWER_S
        if waited_s > most_s:
            raise EngineError(f"Waited {most_s:g} s in vain for {what}. {_AGAIN}")
        if what != self._said:
            self._said = what
            _log.warning(f"Waiting up to {most_s:g} s for {what}.")

    def _starts_workers(self) -> bool:
        """Whether the scheduler belongs to a cluster manager, such as dask-jobqueue's."""
        manager = self._ask(lambda: self._client.get_metadata("cluster-manager-info", {}))
        return bool(manager) and not manager.get("type", "").endswith("LocalCluster")

    def _ask(self, question: Callable[[], Any]) -> Any:
        with suppress(Exception):  # a client that is closing fails in many ways
            if self._client.status == "running":
                return question()
        raise self.lost()


@cache
def _say_once(sentence: str) -> None:
    _log.warning(sentence)
