"""Threads, signals, pools of processes, and the other libraries in the interpreter."""

import os
import signal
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
        print(max(abs(a / b.pore_flux - 1).max() for a, b in zip(alone, results)) < 1e-12)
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
