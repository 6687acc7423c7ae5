"""Run jobs in worker processes on this machine's cores."""

import os
import queue
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from itertools import islice
from typing import Self

from cosim.study.job import FileContents, Job, Outcome
from cosim.study.worker import Worker


def available_cores() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Workers:
    """The pool of worker processes of one run. By default it has one for each core."""

    def __init__(self, max_workers: int | None) -> None:
        self._max_workers = max_workers or available_cores()
        self._workers: list[Worker] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        for worker in self._workers:
            worker.close()

    def start(self, count: int) -> None:
        """Start enough workers for `count` jobs, without waiting for their imports."""
        while len(self._workers) < min(count, self._max_workers):
            self._workers.append(Worker())
            with suppress(OSError):  # its first job tries again, and reports it
                self._workers[-1].launch()

    def run(
        self, jobs: Iterable[Job], count: int, files: Mapping[str, FileContents], timeout_s: float
    ) -> Generator[tuple[Job, Outcome], None, None]:
        """Yield each of the `count` jobs with its outcome, as it ends."""
        self.start(count)
        idle: queue.SimpleQueue[Worker] = queue.SimpleQueue()
        for worker in self._workers:
            idle.put(worker)

        def run(job: Job) -> tuple[Job, Outcome]:
            worker = idle.get()
            try:
                return job, worker.run(job, files, timeout_s)
            finally:
                idle.put(worker)

        size = len(self._workers)
        jobs, pool = iter(jobs), ThreadPoolExecutor(size)
        pending: set[Future[tuple[Job, Outcome]]] = set()
        try:
            while True:
                pending |= {pool.submit(run, job) for job in islice(jobs, 2 * size - len(pending))}
                if not pending:
                    return
                # On Windows, Ctrl-C can't interrupt a wait that has no timeout.
                done, pending = wait(pending, timeout=0.5, return_when=FIRST_COMPLETED)
                yield from (future.result() for future in done)
        except BaseException:  # also when the caller stops early
            for worker in self._workers:
                worker.cancel()
            raise
        finally:
            pool.shutdown(cancel_futures=True)
