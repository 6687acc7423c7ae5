"""A real dask scheduler on this machine, whose workers are missing, wrong or late."""

import logging
import socket
import subprocess
import sys
import threading
from contextlib import contextmanager

import pytest

from cosim.errors import EngineError, InputError
from cosim.study import dask_scheduler
from cosim.study.cluster import run_on_cluster
from cosim.study.plan import StudyPlan

distributed = pytest.importorskip("distributed")
NO_PACKAGE = "import sys; sys.modules['cosim'] = None"


@pytest.fixture
def cluster(monkeypatch):
    monkeypatch.setattr(dask_scheduler, "QUIET_S", 0)
    with distributed.LocalCluster(
        n_workers=0,
        threads_per_worker=1,
        processes=False,
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        yield cluster


@pytest.fixture
def run(study):
    plan = StudyPlan(study(array__tilt=[10, 20, 30]))
    jobs = [plan.job(entry) for entry in plan.entries]

    def run(address):
        ended = run_on_cluster(jobs, plan.files, 60, address)
        return {job.scenario.array.tilt: outcome.error for job, outcome in ended}

    return run


@contextmanager
def worker_without_us(cluster):
    command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
    command += ["--nthreads=1", "--no-nanny", "--no-dashboard", "--host=127.0.0.1"]
    with subprocess.Popen([*command, "--preload", NO_PACKAGE], stderr=subprocess.DEVNULL) as worker:
        try:
            cluster.wait_for_workers(1, timeout=120)
            yield worker
        finally:
            worker.kill()


def test_with_no_worker_the_wait_is_named_and_ends(cluster, run, monkeypatch, caplog):
    monkeypatch.setattr(dask_scheduler, "ANSWER_S", 1.5)
    with pytest.raises(EngineError, match=r"1\.5 s.*worker"):
        run(cluster.scheduler_address)
    assert sum(f"dask worker {cluster.scheduler_address}" in m for m in caplog.messages) == 1
    assert not logging.getLogger("distributed.client").disabled


def test_a_worker_without_the_package_is_named_lives_and_is_left_out(cluster, run, caplog):
    with worker_without_us(cluster) as worker:
        with pytest.raises(InputError, match=r"No worker of .* can't load roof-cosim"):
            run(cluster.scheduler_address)
        cluster.scale(1)
        cluster.wait_for_workers(2, timeout=120)
        for _ in range(2):
            assert run(cluster.scheduler_address) == {10: "", 20: "", 30: ""}
        assert sum("is left out" in message for message in caplog.messages) == 1
        assert worker.poll() is None


def test_a_worker_with_other_versions_is_refused(cluster, run, monkeypatch):
    ours = dask_scheduler.versions()
    monkeypatch.setattr(dask_scheduler, "versions", lambda: ours | {"numpy": "0.1"})
    cluster.scale(1)
    with pytest.raises(InputError, match=f"has numpy {ours['numpy']}, not 0.1"):
        run(cluster.scheduler_address)


def test_a_lost_scheduler_ends_the_wait(cluster, run):
    closer = threading.Timer(0.5, cluster.close)
    closer.start()
    with pytest.raises(EngineError, match="was lost"):
        run(cluster.scheduler_address)
    closer.join()


def test_a_port_that_is_not_a_scheduler_is_refused_in_one_line(run, monkeypatch):
    monkeypatch.setattr(dask_scheduler, "CONNECT_S", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        for address in (f"tcp://127.0.0.1:{mute.getsockname()[1]}", "carrier-pigeon://"):
            with pytest.raises(InputError, match=r"^--scheduler .*no dask scheduler answers.*\.$"):
                run(address)
