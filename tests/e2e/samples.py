"""Small random packings in every kind of box, and condnet's answer for them."""

from pathlib import Path

import numpy as np
import reference
import support

# name: cell vectors, periodic axes, windows
BOXES = {
    "2D periodic": ([[15, 0], [0, 12]], "xy", {}),
    "2D tilted": ([[15, 0], [-6, 12]], "xy", {}),
    "2D tiny": ([[0.9, 0], [0.4, 1.7]], "xy", {}),
    "2D channel": ([[15, 0], [0, 12]], "x", {1: (1.5, 10)}),
    "2D open": ([[15, 0], [0, 12]], "", {0: (2, 13.5), 1: (1.5, 10)}),
    "3D periodic": ([[7, 0, 0], [0, 6, 0], [0, 0, 8]], "xyz", {}),
    "3D tilted": ([[7, 0, 0], [3, 6, 0], [-2, 2.5, 8]], "xyz", {}),
    "3D tiny": ([[0.8, 0, 0], [0.3, 1.4, 0], [-0.2, 0.5, 2.5]], "xyz", {}),
    "3D thin": ([[0.7, 0, 0], [0, 8, 0], [0, 0, 8]], "x", {1: (1, 7), 2: (1.2, 6.5)}),
    "3D tilted slab": ([[7, 0, 0], [3, 6, 0], [0, 0, 8]], "xy", {2: (1.2, 6.5)}),
    "3D open": ([[7, 0, 0], [0, 7, 0], [0, 0, 8]], "", {0: (1, 6), 1: (1.1, 6), 2: (1.2, 6.5)}),
}
OPEN = [name for name, box in BOXES.items() if box[2]]


def random_sample(name, seed):
    """Seed 0 is near the percolation threshold, and seed 1 well above it."""
    cell, periodic, window = BOXES[name]
    cell = np.array(cell, float)
    rng = np.random.default_rng(seed)
    density = {2: (1.6, 2.3), 3: (0.8, 1.3)}[len(cell)][seed]
    count = int(density * np.linalg.det(cell)) + 1
    position = rng.random((count, len(cell))) @ cell
    sample = reference.Sample(position, rng.uniform(0.3, 0.7, count), cell, periodic, dict(window))
    return sample, rng.choice([1, 2, 3], count, p=[0.6, 0.3, 0.1])


def write_tilted_dump(path, sample, types):
    dim = len(sample.cell)
    cell = np.eye(3)
    cell[:dim, :dim] = sample.cell
    xy, xz, yz = cell[1, 0], cell[2, 0], cell[2, 1]
    flags = " ".join("pp" if axis in sample.periodic else "ff" for axis in "xyz")
    bounds = [
        (min(0, xy, xz, xy + xz), cell[0, 0] + max(0, xy, xz, xy + xz), xy),
        (min(0, yz), cell[1, 1] + max(0, yz), xz),
        (0, cell[2, 2], yz),
    ]
    ids = np.arange(1, len(types) + 1)
    position = np.pad(sample.position, ((0, 0), (0, 3 - dim)))
    with Path(path).open("w") as file:
        file.write(f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(ids)}\n")
        file.write(f"ITEM: BOX BOUNDS xy xz yz {flags}\n")
        np.savetxt(file, bounds, "%.17g")
        file.write("ITEM: ATOMS id type x y z radius\n")
        np.savetxt(file, np.column_stack([ids, types, position, sample.radius]), "%.17g")


def analyze(sample, types, *keywords):
    """The CSV row of the sample, in its window."""
    write_tilted_dump("sample.dump", sample, types)
    for axis, faces in sample.window.items():
        keywords += ("--window", "xyz"[axis], *faces)
    (row,) = support.analyze("sample.dump", *keywords)
    return row
