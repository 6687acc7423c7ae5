"""Run jobs on dask.distributed. Inputs and results travel through it, so no disk is shared.

A dask worker dies of a task that it can't unpickle, and the scheduler unpickles tasks too. So a
task holds only built-ins and bytes, and imports this package once it runs.
"""

import pickle
import queue
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Generator, Iterable, Iterator, Mapping
from typing import Any

from cosim.study.job import Files, Job, Outcome, differences, versions
from cosim.study.scheduler import ANSWER_S, Roster, connected
from cosim.study.worker import Worker

MOST_IN_FLIGHT = 512
_LOOK_EVERY_S = 1.0
_RUN = f"__import__('importlib').import_module('{__name__}').run_packed(job, files, timeout_s)"
_on_this_thread = threading.local()


def run_on_cluster(
    jobs: Iterable[Job], files: Mapping[str, Files], timeout_s: float, address: str
) -> Generator[tuple[Job, Outcome], None, None]:
    """Each job with its outcome, as it ends. A job whose dask worker dies goes to another."""
    with connected(address) as client:
        yield from _Batch(client, address, iter(jobs), files, timeout_s).outcomes()


class _Batch:
    def __init__(
        self,
        client: Any,
        address: str,
        jobs: Iterator[Job],
        files: Mapping[str, Files],
        timeout_s: float,
    ) -> None:
        self._client, self._jobs, self._files, self._timeout_s = client, jobs, files, timeout_s
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._roster = Roster(client, address, timeout_s, self._ended.put)
        self._waiting: deque[Job] = deque()
        self._running: dict[Any, tuple[Job, list[str] | None]] = {}
        """Each future's job, and the workers that it is confined to."""
        self._shared: dict[str, Any] = {}

    def outcomes(self) -> Iterator[tuple[Job, Outcome]]:
        next_look = 0.0
        while self._has_waiting() or self._running:
            if time.monotonic() >= next_look:
                self._look()
                next_look = time.monotonic() + _LOOK_EVERY_S
            self._submit()
            try:
                future = self._ended.get(timeout=_LOOK_EVERY_S)
            except queue.Empty:
                continue
            if future not in self._running:
                self._roster.hear(future)
            elif ended := self._collect(future):
                yield ended

    def _has_waiting(self) -> bool:
        if not self._waiting and (job := next(self._jobs, None)):
            self._waiting.append(job)
        return bool(self._waiting)

    def _look(self) -> None:
        """Take back the jobs that are confined to workers that have all left."""
        self._roster.refresh()
        for future, (job, workers) in list(self._running.items()):
            if workers and self._roster.fit.keys().isdisjoint(workers):
                del self._running[future]
                future.release()
                self._waiting.append(job)

    def _submit(self) -> None:
        roster = self._roster
        workers = None if roster.all_fit else list(roster.fit)
        room = MOST_IN_FLIGHT if roster.all_fit else sum(roster.fit.values())
        while len(self._running) < room and self._has_waiting():
            job = self._waiting.popleft()
            files = {digest: self._share(digest) for digest in job.inputs.values()}
            names = {"job": pickle.dumps(job), "files": files, "timeout_s": self._timeout_s}
            key = f"cosim-{uuid.uuid4().hex}"
            future = self._client.submit(eval, _RUN, names, key=key, workers=workers)
            self._running[future] = job, workers
            future.add_done_callback(self._ended.put)

    def _share(self, digest: str) -> Any:
        """As a task, not scattered: the scheduler can then restore what a dead worker held."""
        if digest not in self._shared:
            content = pickle.dumps(dict(self._files[digest]))
            with warnings.catch_warnings(action="ignore"):  # dask would advise scattering it
                self._shared[digest] = self._client.submit(bytes, content, pure=False)
        return self._shared[digest]

    def _collect(self, future: Any) -> tuple[Job, Outcome] | None:
        """A job's outcome, or None if it must run again."""
        job, workers = self._running.pop(future)
        try:
            return job, pickle.loads(future.result(timeout=ANSWER_S))
        except Exception as error:  # dask's own, or any that the task raised
            if future.status == "cancelled":
                raise self._roster.lost() from None
            self._look()
            strayed = workers is None and not self._roster.all_fit and future.status == "error"
            if not (strayed or isinstance(error, TimeoutError)):
                return job, Outcome(f"The cluster couldn't run it: {error}")
            self._waiting.append(job)
            return None
        finally:
            future.release()


def run_packed(job: bytes, files: Mapping[str, bytes], timeout_s: float) -> bytes:
    """On a dask worker: each thread keeps a process of its own, which ends with the worker."""
    unpacked: Job = pickle.loads(job)
    if differing := differences(versions(), unpacked.versions):  # it joined after the check
        raise RuntimeError(f"The worker has {differing}.")
    if not hasattr(_on_this_thread, "worker"):
        _on_this_thread.worker = Worker()
    inputs = {digest: pickle.loads(content) for digest, content in files.items()}
    return pickle.dumps(_on_this_thread.worker.run(unpacked, inputs, timeout_s))
