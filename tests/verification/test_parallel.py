"""Processes and clusters give the results of a plain run."""

import os
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest
from distributed import Client, LocalCluster
from shell import BIN, ok, qaa

import qaa_cli


@pytest.fixture
def files():
    ok("stateprep -n 30 -o wide.qasm")
    ok("toeplitz -n 3 -y 2 -o narrow.qasm")
    Path("wrong.qasm").write_text(Path("narrow.qasm").read_text() + "z data[0];\n")
    return "wide.qasm narrow.qasm wrong.qasm --inputs 40 --json"


@pytest.mark.slow
def test_jobs(files):
    alone = qaa(f"simulate {files}")
    assert alone.status == 1
    assert qaa(f"simulate {files} --jobs 2") == alone


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_midway(files):
    alone = qaa(f"simulate {files}")
    options = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": 50}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        assert qaa(f"simulate {files} --scheduler {cluster.scheduler_address}") == alone
        lost = []

        def lose_one(done, total):
            if done and not lost:
                lost.append(min(client.run(os.getpid).values()))
                os.kill(lost[0], 9)

        address = cluster.scheduler_address
        (verdict,) = qaa_cli.simulate_many(
            ["wide.qasm"], inputs=120, scheduler=address, progress=lose_one
        )
    assert lost
    assert verdict.to_json() == qaa_cli.simulate("wide.qasm", inputs=120).to_json()


def test_no_scheduler_there(files, monkeypatch):
    monkeypatch.setattr("qaa_cli.verification.executors._CONNECT_SECONDS", 1)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        result = qaa(f"simulate {files} --scheduler tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert result.status == 2
    assert "no Dask scheduler answers" in result.err


@pytest.mark.parametrize(
    "module, option, extra",
    [
        ("distributed", "--scheduler tcp://127.0.0.1:1", "dask"),
        ("matplotlib.figure", "--plot p.png", "plot"),
        ("qiskit_ibm_runtime.fake_provider", "--device lima", "ibm"),
    ],
)
def test_a_missing_extra_names_its_install_command(module, option, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    ok("stateprep -n 2 -o c.qasm")
    result = qaa(f"simulate c.qasm {option}")
    assert result.status == 2
    assert f'pip install ".[{extra}]"' in result.err


@pytest.mark.parametrize("victim, message", [(0, "its scheduler"), (1, "all its workers")])
@pytest.mark.slow
def test_a_cluster_that_dies_ends_the_check(victim, message, files, monkeypatch):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        port = unused.getsockname()[1]
    address, local = (
        f"tcp://127.0.0.1:{port}",
        "--host 127.0.0.1 --no-dashboard --dashboard-address 127.0.0.1:0",
    )
    lines = f"scheduler --port {port} {local}", f"worker {address} --no-nanny --nthreads 1 {local}"
    with ExitStack() as cleanup:
        processes = []
        for line in lines:
            process = subprocess.Popen([BIN / "dask", *line.split()], stderr=subprocess.DEVNULL)
            cleanup.callback(process.wait, timeout=60)
            cleanup.callback(process.kill)
            processes.append(process)
        with Client(address, timeout=120) as client:
            client.wait_for_workers(1, timeout=120)

        def kill(done, total):
            monkeypatch.setattr("qaa_cli.verification.executors._CONNECT_SECONDS", 2)
            processes[victim].kill()

        with pytest.raises(qaa_cli.QaaError, match=f"has lost {message}"):
            qaa_cli.simulate_many(["wide.qasm"], inputs=400, scheduler=address, progress=kill)
