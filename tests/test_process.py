"""How the library behaves as a guest in someone's interpreter."""

import concurrent.futures
import os
import pty
import subprocess
import sys

import pytest
from support import COUNTRY, TOWN, assert_same, python

import seirc
from seirc.base.resources import _container_cores, _container_headroom

ENDLESS = {
    "agents": "seirc.simulate(seirc.SEIRTTI(), population=1e9, initial={'I': 1e6}, replicates=400, step=365)",
    "sweep": "seirc.sweep(seirc.SEIRC(tau_t=0.002), grid={'R0': np.linspace(2, 3, 10**6)}, keep=['deaths'], "
    "step=365, population=1e6, initial={'I': 9})",
}
CAP_MEMORY = """
    import resource, psutil, seirc, numpy as np
    seirc.simulate(seirc.SEIR(), population=9, initial={'I': 1}, replicates=2)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + 2**27,) * 2)
"""


def test_importing_loads_nothing_heavy():
    loaded = python("import sys, seirc; print(*sys.modules)").split()
    assert not {"scipy", "pandas", "matplotlib", "yaml", "tqdm", "xarray", "dask", "psutil"} & set(loaded)


@pytest.mark.parametrize("work", ENDLESS)
def test_ctrl_c_stops_work_and_leaves_the_interpreter_usable(work):
    # The signal comes from a Python thread, which also shows that the GIL is free. The work would take hours.
    printed = python(f"""
        import os, signal, threading, numpy as np, seirc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.7, os.kill, (os.getpid(), signal.SIGINT)).start()
        try:
            {ENDLESS[work]}
        except KeyboardInterrupt:
            print(seirc.simulate(seirc.SEIR(), population=9, initial={{'I': 1}})['I'][0])
    """)
    assert printed == "1\n"


def test_ctrl_c_stops_a_solve_in_the_core():
    # It would take many minutes. The signal waits for the core, as Python would hear it while checking the arguments.
    printed = python("""
        import os, signal, threading, seirc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        solve = seirc._core.solve
        seirc._core.solve = lambda *given: threading.Timer(0.2, os.kill, (os.getpid(), 2)).start() or solve(*given)
        watchers = [seirc.When({'S': 1, 'E': 1 + n}, rises_above=1e15) for n in range(5000)]
        try:
                setting = dict(population=1e6, initial={'I': 9}, days=3000, interventions=watchers, method='tsit5')
                seirc.solve(seirc.SEIRC(tau_t=0.002), **setting)
        except KeyboardInterrupt:
            print('stopped')
    """)
    assert printed == "stopped\n"


def test_a_run_too_large_for_memory_is_an_error():
    printed = python(
        CAP_MEMORY
        + """
    try:
        seirc.simulate(seirc.SEIRTTI(), population=1e9, initial={'E': 5e8}, threads=1)
    except MemoryError as error:
        print(isinstance(error, seirc.SolverError), error)
    print(seirc.simulate(seirc.SEIRTTI(), population=1e4, initial={'I': 9}, threads=1)['I'][0])
    """
    )
    assert printed.startswith("True The run needed more memory than is free, on day")
    assert printed.endswith("\n9\n")


@pytest.mark.parametrize(
    ("call", "named"),
    [
        ("simulate(model, **town | {'population': 1e11})", "population"),
        ("solve(model, **town, days=1e9)", "days"),
        ("solve(model, **town, step=1e-9)", "step"),
        ("solve(model, **town, step=1e-4)", "GB"),
        ("simulate(model, **town, replicates=10**9)", "replicates"),
        ("simulate(model, **town, replicates=10**6)", "GB"),
        ("sweep(model, **town, grid=dict.fromkeys(['R0', 'R_c', 'p_t'], range(1000)))", "scenarios"),
        ("sweep(model, **town, grid=dict.fromkeys(['R0', 'R_c'], range(3000)))", "GB"),
        ("sweep(model, **town, grid={'R0': range(10**12)})", "R0"),
        ("sensitivity(model, {'R0': (1, 2)}, n=2**21, **town)", "GB"),
    ],
)
def test_limits_are_refused_under_a_cap_on_memory(call, named):
    attempt = f"""
    model, town = seirc.SEIRC(), {{'population': 1000, 'initial': {{'I': 1}}}}
    try:
        seirc.{call}
    except seirc.InputError as error:
        print(error)
    """
    assert named in python("\n    import scipy.stats" * ("sensitivity" in call) + CAP_MEMORY + attempt)


def container(root, membership, files):
    for name, text in {"proc/self/cgroup": membership, **{f"sys/fs/cgroup/{k}": v for k, v in files.items()}}.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    return root


@pytest.mark.parametrize(
    ("most", "high", "left"), [(1000, "max", [380]), ("max", 900, [280]), (1000, 800, [180]), ("max", "max", [])]
)
def test_a_containers_memory_counts_and_its_cached_files_do_not(tmp_path, most, high, left):
    files = {"max": most, "high": high, "current": 700, "stat": "anon 600\ninactive_file 50\nactive_file 30"}
    root = container(tmp_path, "0::/job/step\n", {f"job/memory.{name}": f"{text}\n" for name, text in files.items()})
    assert _container_headroom(root) == left


def test_a_container_of_version_1(tmp_path):
    files = {
        "memory/job/memory.limit_in_bytes": "1000\n",
        "memory/job/memory.usage_in_bytes": "700\n",
        "memory/job/memory.stat": "active_file 1\ntotal_active_file 30\ntotal_inactive_file 50\n",
        "cpu/job/cpu.cfs_quota_us": "300000\n",
        "cpu/job/cpu.cfs_period_us": "100000\n",
        "cpu/cpu.cfs_quota_us": "-1\n",
        "cpu/cpu.cfs_period_us": "100000\n",
    }
    root = container(tmp_path, "4:memory:/job\n1:cpu,cpuacct:/job\n", files)
    assert (_container_headroom(root), _container_cores(root)) == ([380], [3])


@pytest.mark.parametrize(("quota", "cores"), [("50000", [1]), ("150000", [2]), ("max", [])])
def test_a_containers_share_of_the_cores_counts(tmp_path, quota, cores):
    assert _container_cores(container(tmp_path, "0::/job/step\n", {"job/cpu.max": f"{quota} 100000\n"})) == cores


def test_the_default_threads_follow_that_share(monkeypatch):
    monkeypatch.setattr(seirc.base.resources, "_recent_container_cores", lambda second: [1])
    assert (seirc.base.resources.thread_count(None), seirc.base.resources.thread_count(3)) == (1, 3)


def test_a_cap_on_data_counts():
    printed = python(
        CAP_MEMORY.replace("RLIMIT_AS", "RLIMIT_DATA").replace(".vms", ".data")
        + """
    town = {'population': 1000, 'initial': {'I': 1}}
    print(seirc.simulate(seirc.SEIR(), **town, replicates=200, threads=200)['I'].shape)
    try:
        seirc.solve(seirc.SEIRC(), **town, step=1e-3)
    except seirc.InputError as error:
        print(error)
    """
    )
    assert printed.startswith("(200, 366)\nThe result would take 0.28 GB")


@pytest.mark.parametrize(
    "work",
    [
        "solve(seirc.SEIRC(), **setting)",
        "sweep(seirc.SEIRC(), grid={'R0': [2, 3]}, **setting)",
        "simulate(seirc.SEIRTTI(), population=1e8, initial={'I': 1e6}, progress=True)",
    ],
    ids=["solve", "sweep", "simulate"],
)
def test_a_daemon_thread_at_work_lets_the_interpreter_exit(work):
    # The object's slow end keeps the interpreter shutting down until the thread asks for it.
    printed = python(f"""
        import threading, time, seirc
        setting = dict(population=1e6, initial={{'I': 9}})
        def work():
            while True:
                seirc.{work}
        class Lingers:
            def __del__(self, sleep=time.sleep):
                sleep(0.3)
        time.lingers = Lingers()
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
        print('leaving')
    """)
    assert printed == "leaving\n"


@pytest.mark.slow
def test_memory_is_flat_over_repeated_calls():
    grown = python("""
        import psutil, seirc
        def work(times):
            for seed in range(times):
                setting = dict(population=30_000, initial={'I': 300}, days=100)
                seirc.simulate(seirc.SEIRTTI(), **setting, replicates=2, seed=seed, line_list=True)
                seirc.sweep(seirc.SEIRC(), grid={'R0': [2, 3, 4]}, **setting)
                seirc.solve(seirc.SEIRC(notify='infectees'), **setting)
            return psutil.Process().memory_info().rss
        before = work(30)
        print(work(150) - before)
    """)
    assert int(grown) < 8e6


def job(seed):
    if seed % 3 == 0:
        return seirc.simulate(seirc.SEIRC(notify="infectees"), **TOWN, replicates=3, seed=seed)
    if seed % 3 == 1:
        return seirc.sweep(seirc.SEIRC(), grid={"R0": [2, seed]}, **COUNTRY)
    return seirc.solve(seirc.SEIRC(R0=seed / 4), **COUNTRY)


def test_calls_from_several_threads_at_once():
    with concurrent.futures.ThreadPoolExecutor(6) as pool:
        for seed, result in enumerate(pool.map(job, range(24))):
            assert_same(result, job(seed))


def test_a_forked_child_can_work_while_its_parent_does():
    printed = python("""
        import os, threading, seirc
        def total(people=5000):
            runs = seirc.simulate(seirc.SEIRTTI(), population=people, initial={'I': 50}, replicates=4, seed=1)
            return runs['I'].sum()
        expected = total()
        busy = threading.Thread(target=total, args=(2e6,))
        busy.start()
        if (child := os.fork()) == 0:
            os._exit(int(total() != expected))
        print(os.waitpid(child, 0)[1])
    """)
    assert printed == "0\n"


def test_a_bar_shows_in_a_terminal_and_not_in_a_pipe():
    code = "import seirc; seirc.engines.progress._QUIET_SECONDS = 0\n"
    code += "seirc.simulate(seirc.SEIR(), population=9, initial={})"
    command = [sys.executable, "-c", code]
    assert subprocess.run(command, capture_output=True, check=True).stderr == b""
    screen, terminal = pty.openpty()
    subprocess.run(command, stderr=terminal, check=True, env=os.environ | {"TQDM_NCOLS": "60", "TQDM_NROWS": "20"})
    os.close(terminal)
    assert b"Simulating" in os.read(screen, 4096)
    os.close(screen)
