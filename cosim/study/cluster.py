"""Run jobs on dask.distributed. Inputs and results travel through it, so no disk is shared.

A dask worker dies if it can't unpickle a task, and the scheduler unpickles tasks too. So a task
holds only built-ins and bytes, and imports this package once it runs.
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

from cosim.study.dask_scheduler import ANSWER_S, WorkerRegistry, dask_client
from cosim.study.job import FileContents, Job, Outcome, version_differences, versions
from cosim.study.worker import Worker

MAX_JOBS_IN_FLIGHT = 512
_POLL_INTERVAL_S = 1.0
_TASK_SOURCE = (
    f"__import__('importlib').import_module('{__name__}').run_packed(job, files, timeout_s)"
)
_thread_state = threading.local()


def run_on_cluster(
    jobs: Iterable[Job], files: Mapping[str, FileContents], timeout_s: float, address: str
) -> Generator[tuple[Job, Outcome], None, None]:
    """Yield each job with its outcome, as it ends. If a dask worker dies, another takes its job."""
    with dask_client(address) as client:
        yield from _ClusterRun(client, address, iter(jobs), files, timeout_s).outcomes()


class _ClusterRun:
    """Submits jobs to the compatible workers of a cluster, and collects their outcomes."""

    def __init__(
        self,
        client: Any,
        address: str,
        jobs: Iterator[Job],
        files: Mapping[str, FileContents],
        timeout_s: float,
    ) -> None:
        self._client, self._jobs, self._files, self._timeout_s = client, jobs, files, timeout_s
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._workers = WorkerRegistry(client, address, timeout_s, self._finished.put)
        self._waiting: deque[Job] = deque()
        self._running: dict[Any, tuple[Job, list[str] | None]] = {}
        """Each future's job, and the workers that it is restricted to, if any."""
        self._uploaded: dict[str, Any] = {}

    def outcomes(self) -> Iterator[tuple[Job, Outcome]]:
        next_poll = 0.0
        while self._has_waiting() or self._running:
            if time.monotonic() >= next_poll:
                self._poll_workers()
                next_poll = time.monotonic() + _POLL_INTERVAL_S
            self._submit()
            try:
                future = self._finished.get(timeout=_POLL_INTERVAL_S)
            except queue.Empty:
                continue
            if future not in self._running:
                self._workers.record_answer(future)
            elif ended := self._collect(future):
                yield ended

    def _has_waiting(self) -> bool:
        if not self._waiting and (job := next(self._jobs, None)):
            self._waiting.append(job)
        return bool(self._waiting)

    def _poll_workers(self) -> None:
        """Refresh the list of workers, and requeue each job whose allowed workers have all left."""
        self._workers.refresh()
        for future, (job, workers) in list(self._running.items()):
            if workers and self._workers.compatible.keys().isdisjoint(workers):
                del self._running[future]
                future.release()
                self._waiting.append(job)

    def _submit(self) -> None:
        registry = self._workers
        workers = None if registry.all_compatible else list(registry.compatible)
        capacity = (
            MAX_JOBS_IN_FLIGHT if registry.all_compatible else sum(registry.compatible.values())
        )
        while len(self._running) < capacity and self._has_waiting():
            job = self._waiting.popleft()
            files = {digest: self._upload(digest) for digest in job.inputs.values()}
            namespace = {"job": pickle.dumps(job), "files": files, "timeout_s": self._timeout_s}
            key = f"cosim-{uuid.uuid4().hex}"
            future = self._client.submit(eval, _TASK_SOURCE, namespace, key=key, workers=workers)
            self._running[future] = job, workers
            future.add_done_callback(self._finished.put)

    def _upload(self, digest: str) -> Any:
        """Return a future of an input's files.

        They are submitted as a task and not scattered, so that the scheduler can restore them when
        a worker dies.
        """
        if digest not in self._uploaded:
            content = pickle.dumps(dict(self._files[digest]))
            with warnings.catch_warnings(action="ignore"):  # dask would advise scattering it
                self._uploaded[digest] = self._client.submit(bytes, content, pure=False)
        return self._uploaded[digest]

    def _collect(self, future: Any) -> tuple[Job, Outcome] | None:
        """Return a finished future's job and outcome, or None if the job must run again."""
        job, workers = self._running.pop(future)
        try:
            return job, pickle.loads(future.result(timeout=ANSWER_S))
        except Exception as error:  # dask's own, or any that the task raised
            if future.status == "cancelled":
                raise self._workers.connection_lost() from None
            self._poll_workers()
            may_have_hit_bad_worker = (
                workers is None and not self._workers.all_compatible and future.status == "error"
            )
            if not (may_have_hit_bad_worker or isinstance(error, TimeoutError)):
                return job, Outcome(f"The cluster couldn't run it: {error}")
            self._waiting.append(job)
            return None
        finally:
            future.release()


def run_packed(job: bytes, files: Mapping[str, bytes], timeout_s: float) -> bytes:
    """Run a pickled job on a dask worker, and return its pickled outcome.

    Each dask thread keeps a child process of its own, which ends with the dask worker.
    """
    unpacked: Job = pickle.loads(job)
    # A worker may have joined after the versions were checked.
    if differing := version_differences(versions(), unpacked.versions):
        raise RuntimeError(f"The worker has {differing}.")
    if not hasattr(_thread_state, "worker"):
        _thread_state.worker = Worker()
    inputs = {digest: pickle.loads(content) for digest, content in files.items()}
    return pickle.dumps(_thread_state.worker.run(unpacked, inputs, timeout_s))
