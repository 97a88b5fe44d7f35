"""The solvers that condnet is measured against, each at its best.

A peer gets the assembled matrix, in banded order and without floating clusters, for nothing. It is
timed with each of several settings, and an iterative one stops, in hindsight, at the first
iteration that puts K within the tolerance. The best settings are kept for later runs.
"""

import contextlib
import ctypes
import importlib.util
import json
import multiprocessing
import signal
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from loads import Array, Load
from network import Network, build_network, read_frame
from programs import Bench, Job, Record, note, seconds_of
from scipy.sparse.linalg import splu

TOLERANCE = 1e-6
MOST_ITERATIONS = 2000

# Coarsening, interpolation, aggressive levels, entries in a row of the interpolation, strength.
HYPRE_SETTINGS = {
    "defaults": (-1, 0, 0, 0, 0.0),
    "HMIS, 2 entries": (10, 6, 0, 2, 0.25),
    "HMIS, strength 0.5": (10, 6, 0, 4, 0.5),
    "HMIS, aggressive": (10, 6, 1, 4, 0.25),
    "HMIS, 2 aggressive levels": (10, 6, 2, 2, 0.25),
    "PMIS, aggressive": (8, 6, 1, 2, 0.25),
    "Ruge-Stueben, classical": (1, 0, 0, 0, 0.25),
    "HMIS, direct": (10, 3, 0, 4, 0.25),
}
HYPRE_AS_IT_COMES = "hypre untuned, in file order"
MODULES = {"PyAMG": "pyamg", "approx-chol": "approx_chol"}


class Matrix(ctypes.Structure):
    _fields_ = [("size", ctypes.c_int)] + [
        (n, ctypes.c_void_p) for n in ("start", "column", "value")
    ]


class AmgSettings(ctypes.Structure):
    _fields_ = [("choices", ctypes.c_int * 4), ("strength", ctypes.c_double)]


def call(library: Any, function: str, *arguments: Any) -> None:
    words = [a.ctypes.data_as(ctypes.c_void_p) if hasattr(a, "ctypes") else a for a in arguments]
    if getattr(library, function)(*words) != 0:
        raise RuntimeError(f"{function} failed")


def c_matrix(network: Network) -> Any:
    m = network.matrix
    assert m.indices.dtype == m.indptr.dtype == np.int32
    arrays = (array.ctypes.data for array in (m.indptr, m.indices, m.data))
    return ctypes.byref(Matrix(m.shape[0], *arrays))


def pcg(matrix: Any, side: Array, cycle: Callable[[Array], Array]) -> Iterator[Array]:
    """The iterates of preconditioned conjugate gradients, from zero."""
    x, residual, direction, previous = np.zeros_like(side), side.copy(), np.zeros_like(side), 1.0
    while True:
        smoothed = cycle(residual)
        product = float(residual @ smoothed)
        direction = smoothed + product / previous * direction
        image = matrix @ direction
        step = product / (direction @ image)
        x += step * direction
        residual -= step * image
        previous = product
        yield x


class Trial:
    """One peer on one network. Each method prepares, and returns the solve that is timed."""

    def __init__(self, library: Any, network: Network, exact: Array | None) -> None:
        self.library, self.network, self.exact = library, network, exact
        self.iterations: list[int] = []

    def count_iterations(self, cycle: Callable[[Array], Array]) -> None:
        assert self.exact is not None
        for axis, side in enumerate(self.network.sides.T):
            for count, x in enumerate(pcg(self.network.matrix, side, cycle), 1):
                if self.network.along(axis, x) <= self.exact[axis] * (1 + TOLERANCE):
                    break
                if count == MOST_ITERATIONS:
                    raise RuntimeError("no convergence")
            self.iterations.append(count)

    def direct(self, function: str, *settings: int) -> Callable[[], Array]:
        def solve() -> Array:
            x = self.network.sides.copy(order="F")
            call(self.library, function, c_matrix(self.network), x.shape[1], x, *settings)
            return x

        return solve

    def superlu(self) -> Callable[[], Array]:
        """What spsolve calls, with the options for a symmetric matrix."""
        options = {"SymmetricMode": True}
        factor = partial(splu, self.network.matrix.T, "MMD_AT_PLUS_A", 0, options=options)
        return lambda: factor().solve(self.network.sides)

    def hypre(self, choices: tuple[int, int, int, int, float]) -> Callable[[], Array]:
        settings = ctypes.byref(AmgSettings(choices[:4], choices[4]))

        def iterate(side: Array, count: int = 0) -> Array:
            x = side.copy()
            call(self.library, "peer_amg_solve", x, count)
            return x

        def solve() -> Array:
            call(self.library, "peer_amg_setup", settings)
            return np.column_stack(list(map(iterate, self.network.sides.T, self.iterations)))

        call(self.library, "peer_amg_assemble", c_matrix(self.network))
        call(self.library, "peer_amg_setup", settings)
        self.count_iterations(iterate)
        return solve

    def preconditioned(self, set_up: Callable[[], Callable[[Array], Array]]) -> Callable[[], Array]:
        def solve() -> Array:
            cycle, x = set_up(), self.network.sides.copy(order="F")
            for axis, count in enumerate(self.iterations):
                iterates = pcg(self.network.matrix, self.network.sides[:, axis], cycle)
                x[:, axis] = [next(iterates) for _ in range(count)][-1]
            return x

        self.count_iterations(set_up())
        return solve

    def pyamg(self, method: str, settings: dict[str, Any]) -> Callable[[], Array]:
        import pyamg

        matrix = self.network.matrix
        smoothers = {
            "presmoother": ("gauss_seidel", {"sweep": "forward"}),
            "postsmoother": ("gauss_seidel", {"sweep": "backward"}),
        }

        def set_up() -> Callable[[Array], Array]:
            np.random.seed(1)
            levels = getattr(pyamg, method)(matrix, coarse_solver="splu", **smoothers, **settings)
            return levels.aspreconditioner().matvec

        return self.preconditioned(set_up)

    def approx_chol(self, split: int) -> Callable[[], Array]:
        import approx_chol

        config = approx_chol.Config(seed=1, split=split)
        return self.preconditioned(lambda: approx_chol.factorize(self.network.matrix, config).solve)


# Peer, then settings: a method of Trial and its arguments.
PEERS: dict[str, dict[str, tuple[Any, ...]]] = {
    "hypre BoomerAMG-PCG": {name: ("hypre", choices) for name, choices in HYPRE_SETTINGS.items()},
    HYPRE_AS_IT_COMES: {"defaults": ("hypre", HYPRE_SETTINGS["defaults"])},
    "CHOLMOD": {
        "AMD, supernodal": ("direct", "peer_cholmod", 0, 1),
        "METIS, supernodal": ("direct", "peer_cholmod", 1, 1),
        "AMD, simplicial": ("direct", "peer_cholmod", 0, 0),
    },
    "KLU": {"AMD": ("direct", "peer_klu")},
    "SciPy spsolve": {"symmetric mode": ("superlu",)},
    "approx-chol": {"AC": ("approx_chol", 1), "AC2": ("approx_chol", 2)},
    "PyAMG": {
        "Ruge-Stueben, second pass": (
            "pyamg",
            "ruge_stuben_solver",
            {"CF": ("RS", {"second_pass": True})},
        ),
        "Ruge-Stueben": ("pyamg", "ruge_stuben_solver", {}),
        "smoothed aggregation": ("pyamg", "smoothed_aggregation_solver", {}),
        "smoothed aggregation, strong links": (
            "pyamg",
            "smoothed_aggregation_solver",
            {"strength": ("classical", {"theta": 0.5})},
        ),
    },
}


def time_trial(trial: Trial, method: tuple[Any, ...], repeats: int, cap: float, pipe: Any) -> None:
    """In a child process: sends a record for each solve. It counts processor time, so that a busy
    machine does not choose the settings; beyond the cap the timer's signal ends it."""
    try:
        # Preparing includes a pass that finds the iteration counts, slower than the timed one.
        signal.setitimer(signal.ITIMER_PROF, cap and 3 * cap + 2)
        solve = getattr(trial, method[0])(*method[1:])
        for _ in range(repeats):
            signal.setitimer(signal.ITIMER_PROF, cap)
            start = time.thread_time()
            x = solve()
            seconds = time.thread_time() - start
            signal.setitimer(signal.ITIMER_PROF, 0)
            conductivity = trial.network.conductivity(x).tolist()
            pipe.send({"seconds": seconds, "K": conductivity, "iterations": trial.iterations})
    except (RuntimeError, ValueError) as error:
        pipe.send({"failure": str(error)})


def attempt(trial: Trial, method: tuple[Any, ...], repeats: int, cap: float) -> Record:
    """The fastest of `repeats` solves, or a record with a failure. A cap of 0 is none."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)
    child = context.Process(target=time_trial, args=(trial, method, repeats, cap, theirs))
    child.start()
    theirs.close()
    records: list[Record] = []
    with contextlib.suppress(EOFError):
        while True:
            records.append(ours.recv())
    child.join()
    records.append(
        {"failure": f"over {cap:.3g} s" if child.exitcode == -signal.SIGPROF else "crashed"}
    )
    return min(records, key=seconds_of)


class Peers:
    """The peers on one load. What they have done is kept in the work folder."""

    def __init__(self, bench: Bench, load: Load) -> None:
        self.bench, self.load = bench, load
        self.library = ctypes.CDLL(str(bench.build / "lib" / "libbenchmark_peers.so"))
        frame = read_frame(load.dump, load.dim)
        start = time.perf_counter()
        self.in_file_order = build_network(load, *frame)
        self.assembly_seconds = time.perf_counter() - start
        self.network = self.in_file_order.banded()

        self.store = bench.work / f"{load.name}.peers.json"
        identity = [str(load.dump), load.dump.stat().st_mtime, load.keywords, bench.cap]
        self.kept = json.loads(self.store.read_text()) if self.store.exists() else {}
        if self.kept.get("identity") != identity:
            note(f"{load.name}: the exact K, by CHOLMOD")
            method = PEERS["CHOLMOD"]["METIS, supernodal"]
            exact = attempt(Trial(self.library, self.network, None), method, 1, 0)
            self.kept = {"identity": identity}
            self.keep("exact", exact["K"])
        self.exact = np.array(self.kept["exact"])

    def keep(self, name: str, value: Any) -> None:
        self.kept[name] = value
        self.store.write_text(json.dumps(self.kept, indent=1))

    def time(self, peer: str, settings: str, repeats: int, cap: float) -> Record:
        network = self.in_file_order if peer == HYPRE_AS_IT_COMES else self.network
        trial = Trial(self.library, network, self.exact)
        return attempt(trial, PEERS[peer][settings], repeats, cap) | {"settings": settings}

    def tune(self, peer: str) -> Record:
        note(f"{self.load.name}: finding the best settings of {peer}, once")
        records, cap = [], self.bench.cap
        for settings in PEERS[peer]:
            records.append(self.time(peer, settings, 2 if cap < 2 else 1, cap))
            cap = min(cap, 1.5 * records[-1].get("seconds", cap) + 0.1)
        return min(records, key=seconds_of)

    def best(self, peer: str) -> Record:
        if peer in MODULES and not importlib.util.find_spec(MODULES[peer]):
            return {"failure": "not installed"}
        if peer.startswith("hypre") and not hasattr(self.library, "peer_amg_setup"):
            return {"failure": "not in this build"}
        if peer not in self.kept:
            self.keep(peer, self.tune(peer))
        elif self.bench.reuse_peers:
            return self.kept[peer]
        if "seconds" in self.kept[peer]:
            repeats = 2 if self.kept[peer]["seconds"] < 2 else 1
            self.keep(peer, self.time(peer, self.kept[peer]["settings"], repeats, self.bench.cap))
        return self.kept[peer]

    def rivals(self, records: dict[str, Record]) -> dict[str, Job]:
        """The peers that may be the fastest. A job solves twice, the second time on warm pages."""
        limit = min(2 * min(map(seconds_of, records.values())), self.bench.cap)
        return {
            peer: partial(self.time, peer, record["settings"], 2, self.bench.cap)
            for peer, record in records.items()
            if seconds_of(record) <= limit
        }
