"""The pores of one random packing by TauFactor and by `law continuum`: errors and CPU times.

It takes minutes, on one core. It needs the packages condnet, taufactor and scipy.
"""

import argparse
import itertools
import os
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import condnet
import numpy as np
import taufactor
from scipy.spatial import cKDTree

Array = np.ndarray[Any, Any]
Run = tuple[float, float]  # K between plates across z, and the CPU seconds

SOLID_FRACTION = 0.68  # of the spheres, overlaps included
FLAKES = ["--aspect", "0.25", "--align", "--porosity", "0.3"]
WIDTH = {"spheres": 1, "flakes": 0.25 ** (2 / 3)}  # the least, in diameters of equal volume

# Along an edge. They are even, so that TauFactor's chequerboard fits the periodic faces.
VOXELS = {"spheres": [104, 208, 312], "flakes": [86, 116, 172]}
CELLS = {"spheres": [], "flakes": [3, 4, 9]}


def jammed(count: int, side: float) -> Array:
    """Soft spheres of diameter 1 in a periodic cube, pushed apart from random places."""
    position = np.random.default_rng(1).random((count, 3)) * side
    for _ in range(500):
        first, second = cKDTree(position, boxsize=side).query_pairs(1, output_type="ndarray").T
        apart = position[second] - position[first]
        apart -= side * np.round(apart / side)
        push = 0.25 * apart * (1 / np.linalg.norm(apart, axis=1, keepdims=True) - 1)
        np.add.at(position, second, push)
        np.add.at(position, first, -push)
        position %= side
    return position[:, ::-1]


def make_packing(shape: str, count: int) -> tuple[float, str, Array]:
    """The side of a periodic cube, and the names and rows of columns that start with x y z."""
    if shape == "spheres":
        side = (count * np.pi / 6 / SOLID_FRACTION) ** (1 / 3)
        return side, "x y z radius", np.column_stack([jammed(count, side), np.full(count, 0.5)])
    words = ["condnet", "generate", "random", "--n", str(count), *FLAKES, "-o", "-"]
    lines = subprocess.check_output(words, text=True, stderr=subprocess.DEVNULL).splitlines()
    columns = lines[8].removeprefix("ITEM: ATOMS id type ")
    return float(lines[5].split()[1]), columns, np.loadtxt(lines[9:])[:, 2:]


def write_slab(path: Path, side: float, columns: str, rows: Array) -> None:
    """The plates will cut through the packing's periodic images along z."""
    rows = np.concatenate([rows + k * side * (np.arange(rows.shape[1]) == 2) for k in (-1, 0, 1)])
    rows = rows[np.abs(rows[:, 2] - side / 2) < side / 2 + 1.5]
    head = (
        f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS pp pp ff\n"
        f"0 {side}\n0 {side}\n-2 {side + 2}\nITEM: ATOMS {columns}"
    )
    np.savetxt(path, rows, header=head, comments="")


def by_taufactor(path: Path, side: float, resolution: float) -> Run:
    """Without the seconds for making the image."""
    image = path.with_name(f"{resolution}.npy")
    words = ["--window", "z", "0", str(side), "--resolution", str(resolution), "-o", str(image)]
    subprocess.run(["condnet", "voxels", str(path), *words], check=True, stdout=subprocess.DEVNULL)
    pores = (np.load(image) == 0).astype(np.uint8)
    start = time.process_time()
    solver = taufactor.PeriodicSolver(pores, device="cpu")
    solver.solve(verbose=False)
    assert solver.converged
    return float(solver.D_eff[0]), time.process_time() - start


def by_law(path: Path, side: float, **keywords: Any) -> Run:
    """From the particles to K."""
    frame = next(iter(condnet.read(path)))
    start = time.process_time()
    found = condnet.evaluate(
        frame, law="continuum 0 1", boundary="plates z", window=("z", 0, side), **keywords
    )
    return found.scalar, time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("shape", choices=VOXELS)
    parser.add_argument("--count", type=int, default=2000)
    parser.add_argument("--voxels", type=int, nargs="+", help="along an edge, for TauFactor")
    parser.add_argument("--cells", type=int, nargs="*", help="the grid's resolutions")
    given = parser.parse_args()
    cells = CELLS[given.shape] if given.cells is None else given.cells
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "packing.dump")
        side, columns, rows = make_packing(given.shape, given.count)
        write_slab(path, side, columns, rows)
        runs = {"law continuum": by_law(path, side)}
        for count in cells:
            runs[f"law continuum, resolution {count}"] = by_law(path, side, resolution=count)
        images = {
            count: by_taufactor(path, side, count * WIDTH[given.shape] / side)
            for count in given.voxels or VOXELS[given.shape]
        }
    runs.update({f"TauFactor, {count}^3 voxels": run for count, run in images.items()})

    # The voxels' error is of first order in their size, so two images give K at size zero.
    for coarse, fine in itertools.combinations(sorted(images), 2):
        (rough, first), (close, second) = images[coarse], images[fine]
        limit = (fine * close - coarse * rough) / (fine - coarse)
        runs[f"TauFactor, from {coarse}^3 and {fine}^3"] = limit, first + second
    print(f"{given.count} {given.shape} in a cube of {side:.2f} diameters")
    *_, last = runs
    best = max(cells, default=0)
    reference = f"law continuum, resolution {best}" if best else last
    print(f"errors against {reference}")
    for name, (found, seconds) in runs.items():
        print(f"{name:36} K {found:.5f}, {found / runs[reference][0] - 1:+6.1%}, {seconds:.3f} s")


if __name__ == "__main__":
    main()
