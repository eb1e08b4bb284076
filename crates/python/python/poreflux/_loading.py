"""Loading numpy and the native module, with no more of OpenBLAS's threads than there is room for.

OpenBLAS reads the environment once, as it is loaded, and maps a buffer for each thread. The solver
asks its own for threads when it has a matrix to factor.
"""

import os
import resource
from collections.abc import Iterator
from contextlib import contextmanager

_VARIABLE = "OPENBLAS_NUM_THREADS"
# A thread of OpenBLAS maps up to 136 MiB, so numpy's take about an eighth of a `ulimit`.
_LIMIT_PER_THREAD = 1 << 30


def _threads_for_numpy() -> int | None:
    """As many as fit under `ulimit -v` and `-d`. None with no limit, or if the user has chosen."""
    limits = {resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)}
    limits.discard(resource.RLIM_INFINITY)
    if not limits or any(map(os.environ.get, (_VARIABLE, "GOTO_NUM_THREADS", "OMP_NUM_THREADS"))):
        return None
    # OpenBLAS starts no more than there are cores.
    return max(1, min(limits) // _LIMIT_PER_THREAD)


@contextmanager
def _openblas_threads(count: int | None) -> Iterator[None]:
    before = os.environ.get(_VARIABLE)
    if count is not None:
        os.environ[_VARIABLE] = str(count)
    try:
        yield
    finally:
        if before is None:
            os.environ.pop(_VARIABLE, None)
        else:
            os.environ[_VARIABLE] = before


# If numpy shares the module's OpenBLAS, it loads it first, with its own number of threads.
with _openblas_threads(_threads_for_numpy()):
    import numpy  # noqa: F401
with _openblas_threads(1):
    from . import _native as native

__all__ = ["native"]
