"""Threads, signals, pools of processes, and the other libraries in the interpreter."""

import os
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

import poreflux


def test_threads_get_the_results_that_they_would_alone():
    layouts = [poreflux.layout("random", count=60, radius=0.05, seed=seed) for seed in range(8)]
    for method in ("iterative", "dense"):

        def flux(pores, method=method):
            return poreflux.solve(pores, method=method, tol=1e-6).flux

        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(flux, layouts)) == [flux(pores) for pores in layouts]


def test_ctrl_c_from_a_running_thread_ends_a_solve_and_the_next_one_works():
    pores = poreflux.layout("clustered", count=20_000, area_fraction=0.01)
    has_begun, phases = threading.Event(), []

    def follow(phase, share):
        phases.append((phase, share))
        has_begun.set()

    def interrupt():
        has_begun.wait()
        os.kill(os.getpid(), signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        poreflux.solve(pores, times="1e-6..1", progress=follow)
    signal.signal(signal.SIGINT, before)
    assert all(0 <= share <= 1 for _, share in phases)
    assert poreflux.solve(poreflux.Pores.plane([[0, 0]], 1)).flux == pytest.approx(4)


@pytest.mark.parametrize(
    ("problem", "long"),
    [
        (poreflux.solve, {"times": "1e-6..1"}),
        (poreflux.estimate, {"all_pairs": True, "threads": 1}),
    ],
)
def test_an_error_in_the_progress_function_ends_the_work(problem, long):
    pores = poreflux.layout("clustered", count=20_000, area_fraction=0.01)
    with pytest.raises(ZeroDivisionError):
        problem(pores, **long, progress=lambda phase, share: 1 / 0)


@pytest.mark.parametrize("start", ["fork", "spawn", "forkserver"])
def test_a_pool_of_processes_works_after_its_parent_has_solved(start, script):
    printed = script(f"""
import functools, multiprocessing, poreflux

if __name__ == "__main__":
    layouts = [poreflux.layout("random", count=60, radius=0.05, seed=seed) for seed in range(4)]
    for method in ("iterative", "dense"):
        solve = functools.partial(poreflux.solve, method=method)
        alone = [solve(pores).pore_flux for pores in layouts]
        with multiprocessing.get_context("{start}").Pool(2) as pool:
            results = pool.map(solve, layouts)
        print(all(abs(a / b.pore_flux - 1).max() < 1e-12 for a, b in zip(alone, results)))
""")
    assert printed.split() == ["True", "True"]


def test_numpys_blas_and_the_environment_are_left_as_they_were(script):
    printed = script("""
import os, numpy, threadpoolctl

before, environment = threadpoolctl.threadpool_info(), dict(os.environ)
import poreflux

poreflux.solve(poreflux.layout("fibonacci", count=200, radius=0.02), method="dense")
after = threadpoolctl.threadpool_info()
print(len(before) > 0, all(library in after for library in before), environment == os.environ)
""")
    assert printed.split() == ["True"] * 3


# Four solves of minutes each, on two threads. The first to be under way sends Ctrl-C.
POOL_OF_THREADS = """
import atexit, os, signal, threading, poreflux
from concurrent.futures import ThreadPoolExecutor

signal.signal(signal.SIGINT, signal.default_int_handler)
layouts = [poreflux.layout("clustered", count=20_000, area_fraction=0.01)] * 4
once, ends = threading.Lock(), []

def interrupt(phase, share):
    if once.acquire(blocking=False):
        os.kill(os.getpid(), signal.SIGINT)

def solve(pores):
    try:
        ends.append(poreflux.solve(pores, times="1e-6..1", threads=1, progress=interrupt))
    except KeyboardInterrupt:
        ends.append("interrupted")
        raise
"""


def test_ctrl_c_ends_a_pool_of_threads_and_the_next_one_works(script):
    printed = script(f"""{POOL_OF_THREADS}
try:
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(solve, layouts))
except KeyboardInterrupt:
    print(*set(ends))
with ThreadPoolExecutor(2) as pool:
    print(round(pool.submit(poreflux.solve, poreflux.Pores.plane([[0, 0]], 1)).result().flux))
""")
    assert printed.split() == ["interrupted", "4"]


def test_ctrl_c_ends_a_program_whose_pool_has_solves_yet_to_start(script):
    printed = script(f"""{POOL_OF_THREADS}
atexit.register(lambda: (print(*set(ends), flush=True), os._exit(0)))
with ThreadPoolExecutor(2) as pool:
    results = pool.map(solve, layouts)
""")
    assert printed.split() == ["interrupted"]


def test_a_program_that_handles_ctrl_c_itself_keeps_its_solves(script):
    printed = script("""
import os, signal, poreflux
from concurrent.futures import ThreadPoolExecutor

heard = []
signal.signal(signal.SIGINT, lambda *_: heard.append(True))
pores = poreflux.layout("clustered", count=20_000, area_fraction=0.01)
with ThreadPoolExecutor() as pool:
    interrupt = lambda *_: os.kill(os.getpid(), signal.SIGINT)
    result = pool.submit(poreflux.solve, pores, tol=1e-3, threads=1, progress=interrupt).result()
print(result.converged, any(heard))
""")
    assert printed.split() == ["True", "True"]


# It goes on once another thread is factoring a matrix of 5,600 rows.
WHILE_FACTORING = """
import os, threading, poreflux

pores = poreflux.layout("fibonacci", count=200, radius=0.02)
is_factoring, fluxes = threading.Event(), []

def follow(phase, share):
    if phase == "factoring the matrix" and share < 1:
        is_factoring.set()

def solve():
    while not is_factoring.is_set():
        fluxes.append(poreflux.solve(pores, method="dense", degree=6, progress=follow).flux)

solver = threading.Thread(target=solve, daemon=True)
solver.start()
is_factoring.wait()
"""


def test_a_fork_while_another_thread_factors_leaves_both_processes_working(script):
    printed = script(f"""{WHILE_FACTORING}
if child := os.fork():
    assert os.waitpid(child, 0)[1] == 0
    solver.join()
else:
    fluxes.append(poreflux.solve(pores, method="dense", degree=2).flux)
print(abs(fluxes[-1] / poreflux.solve(pores).flux - 1) < 1e-6, flush=True)
""")
    assert printed.split() == ["True", "True"]


def test_a_program_can_end_while_another_thread_factors(script):
    # The end may fall between two calls of OpenBLAS.
    for _ in range(4):
        assert script(f"{WHILE_FACTORING}print('ending')") == "ending\n"


@pytest.fixture
def many_cores(root):
    """An environment in which there seem to be 128 cores, and no number of threads is set."""
    if sys.platform != "linux":
        pytest.skip("it needs LD_PRELOAD and /proc")
    source = root / "crates/cli/tests/cli/many_cores.c"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", "shim.so", source], check=True)
    kept = {name: value for name, value in os.environ.items() if not name.endswith("_NUM_THREADS")}
    return kept | {"LD_PRELOAD": os.path.abspath("shim.so")}


@pytest.mark.parametrize("limit", [resource.RLIMIT_AS, resource.RLIMIT_DATA], ids=["-v", "-d"])
def test_the_package_and_its_command_solve_under_a_ulimit_with_many_cores(
    limit, many_cores, script
):
    limited = {"env": many_cores, "preexec_fn": lambda: resource.setrlimit(limit, (700 << 20,) * 2)}
    printed = script(
        """
import os, poreflux

pores = poreflux.layout("fibonacci", count=2001, area_fraction=0.02)
print(f"{poreflux.solve(pores).flux:.6f}", "OPENBLAS_NUM_THREADS" in os.environ)
""",
        **limited,
    )
    assert printed.split() == ["10.483328", "False"]
    line = [sys.executable, "-m", "poreflux", "lattice", "--lattice=square", "--area-fraction=0.1"]
    done = subprocess.run(line, capture_output=True, text=True, timeout=300, **limited)
    assert (done.returncode, done.stderr) == (0, "")


def test_pores_and_a_solve_on_one_thread_start_only_one(many_cores, script):
    printed = script(
        """
import os, poreflux

before = len(os.listdir("/proc/self/task"))
poreflux.solve(poreflux.Pores.plane([[0, 0], [4, 0]], 1), threads=1)
print(len(os.listdir("/proc/self/task")) - before)
""",
        env=many_cores,
    )
    assert printed.split() == ["1"]
