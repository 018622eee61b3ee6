import concurrent.futures
import multiprocessing
import os
import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest
from support import TOWN, assert_same

import seirc

CHANGES = [seirc.When("infectious", rises_above=150, once=True, d_q=0.7)]


def check_same_as_local(executor):
    common = {"model": seirc.SEIRC(notify="infectees"), "interventions": CHANGES, **TOWN}
    calls = [
        (seirc.sweep, {"grid": {"R0": np.linspace(1, 4, 45), "p_c": [0, 0.5, 1]}, "keep": ["infectious", "Rt"]}),
        (seirc.sweep, {"grid": {"R0": [2, 3, 4]}, "engine": "agents", "replicates": 5, "seed": 1, "independent": True}),
        (seirc.simulate, {"replicates": 7, "seed": np.random.SeedSequence(1), "line_list": True}),
    ]
    for call, arguments in calls:
        local, remote = call(**common, **arguments), call(**common, **arguments, executor=executor)
        assert_same(local, remote)
    pd.testing.assert_frame_equal(local.line_list, remote.line_list)


def test_a_process_pool_under_spawn():
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        check_same_as_local(pool)


def test_failures_come_back_from_an_executor():
    with concurrent.futures.ThreadPoolExecutor(2) as pool, pytest.warns(UserWarning, match="cfr=0.9"):
        assert seirc.sweep(seirc.SEIRC(), grid={"cfr": [0, 0.9, 0]}, executor=pool, **TOWN).failures[0].index == (1,)


@pytest.fixture(scope="module")
def client():
    from distributed import Client, LocalCluster

    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        yield client


def test_a_dask_cluster(client):
    check_same_as_local(client)


def test_a_dask_worker_killed_mid_run(client):
    address, pid = next(iter(client.run(os.getpid).items()))
    killed = []

    def kill_when_busy():
        deadline = time.monotonic() + 60
        while not client.processing().get(address) and time.monotonic() < deadline:
            time.sleep(0.005)
        time.sleep(0.05)
        killed.append(client.processing()[address])
        os.kill(pid, signal.SIGKILL)

    killer = threading.Thread(target=kill_when_busy)
    killer.start()
    arguments = {"population": 3e5, "initial": {"I": 3000}, "replicates": 48, "seed": 2}
    remote = seirc.simulate(seirc.SEIRTTI(), **arguments, executor=client)
    killer.join()
    assert killed[0], "the worker had work when it died"
    assert_same(remote, seirc.simulate(seirc.SEIRTTI(), **arguments))
