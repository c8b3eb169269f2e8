import json
import os
import shutil
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest
from cases import EXAMPLES

import bladefea
from bladefea.errors import AnalysisError, InputError
from bladefea.study import cluster
from bladefea.study.sweeps import sweep

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

NODE = Path(__file__).parents[1] / "support" / "dask_node.py"
LIMIT_S = 300
GRID = {"mesh.refine": [0.3], "propeller.diameter_m": [3.8, 4.0], "ice.class": ["PC2", "PC5", "PC9", "IA", "IC"]}


def until(condition):
    deadline = time.monotonic() + LIMIT_S / 2
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.fixture
def nodes(tmp_path):
    """Starts nodes in a folder of their own. All end with the test, or at its time limit, which ends the sweep."""
    started, home = [], tmp_path / "cluster"
    home.mkdir()

    def start(*arguments):
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        started.append(subprocess.Popen([sys.executable, NODE, *arguments], cwd=home, env=environment))
        return started[-1]

    def stop():
        for process in started:
            process.kill()
            process.wait()

    timer = threading.Timer(LIMIT_S, stop)
    timer.start()
    yield start
    timer.cancel()
    stop()


def test_a_cluster_that_loses_a_worker_gives_the_local_rows(nodes, tmp_path):
    file = tmp_path / "scheduler.json"
    scheduler = nodes("scheduler", file)
    until(lambda: file.exists() and file.read_text().strip().endswith("}"))
    address = json.loads(file.read_text())["address"]
    workers = [nodes("worker", address) for _ in range(2)]
    folder = shutil.copytree(EXAMPLES / "open-pc5", tmp_path / "mine")
    case = bladefea.read_case(folder / "case.toml")
    local = sweep(case, GRID, only="blade", workers=1, out=tmp_path / "local")

    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=LIMIT_S / 2)
        pids = client.run(os.getpid)
        for process in (scheduler, *workers):
            assert {link.laddr.ip for link in psutil.Process(process.pid).net_connections()} <= {"127.0.0.1"}

        def interfere(line):
            if line.endswith("to run"):
                shutil.rmtree(folder)  # the workers have only what the sweep sends them

        def kill_a_busy_worker():
            until(lambda: len(list((tmp_path / "dask" / "sweep-state").glob("[0-9a-f]*.json"))) >= 2)
            busy = until(lambda: [worker for worker, tasks in client.processing().items() if tasks])
            psutil.Process(pids[busy[0]]).kill()

        killer = threading.Thread(target=kill_a_busy_worker)
        killer.start()
        remote = sweep(case, GRID, only="blade", scheduler=address, out=tmp_path / "dask", progress=interfere)
        killer.join()
        assert len(client.nthreads()) == 1

    assert [row["verdict"] in ("pass", "fail") for row in remote.rows] == [True, True, False, True, True] * 2
    assert remote.rows == local.rows
    assert (tmp_path / "dask" / "sweep.csv").read_bytes() == (tmp_path / "local" / "sweep.csv").read_bytes()


def test_an_address_without_a_scheduler_gets_a_message(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.3)
    case = bladefea.read_case(EXAMPLES / "open-pc5" / "case.toml")
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(AnalysisError, match="no Dask scheduler answers"):
            sweep(case, GRID, scheduler=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
    with pytest.raises(InputError, match="is empty"):
        sweep(case, GRID, scheduler=" ")
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"bladefea\[dask\]"):
        sweep(case, GRID, scheduler="unused")
