"""What the Python package adds to the library's calls, in CPU time, on 10,000 particles.

Usage: PYTHONPATH=build/python python3 tests/benchmarks/python_call.py
"""

import ctypes
import time
from collections.abc import Callable

import condnet
from condnet._frame import Lent
from condnet._header import Task
from condnet._library import Handle, c, call


def best_times(*calls: Callable[[], object]) -> list[float]:
    best = [float("inf")] * len(calls)
    for _ in range(100):
        for k, timed in enumerate(calls):
            start = time.thread_time()
            timed()
            best[k] = min(best[k], time.thread_time() - start)
    return best


def compare(dim: int) -> None:
    frame = condnet.generate("dense", n=10000, dim=dim)
    lent, options = Lent(frame), Handle("options")
    call(c.condnet_options_set, options, b"law hertz 2.5")
    kept, evaluator = Handle("evaluator", options), condnet.Evaluator(law=("hertz", 2.5))

    def cold_library() -> None:
        made = ctypes.c_void_p()
        c.condnet_evaluator_create(made, options, None)
        c.condnet_evaluator_step(made, None, lent.struct, Task.EVALUATE, None, None, None)
        c.condnet_evaluator_destroy(made)

    cases = {
        "evaluate": (cold_library, lambda: condnet.evaluate(frame, law=("hertz", 2.5)).K),
        "Evaluator, the same frame again": (
            lambda: c.condnet_evaluator_step(
                kept, None, lent.struct, Task.EVALUATE, None, None, None
            ),
            lambda: evaluator(frame).K,
        ),
    }
    for name, calls in cases.items():
        library, package = (1000 * seconds for seconds in best_times(*calls))
        print(f"{dim}D {name}: {package:.2f} ms for {library:.2f}, {package / library - 1:+.1%}")


compare(3)
compare(2)
