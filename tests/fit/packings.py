"""The periodic packings that the constants are fitted to. Diameters are about 1."""

import itertools
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

# Name: dimension, count, largest over smallest radius, overlap of a contact. Random packings are
# stored, since a minimiser need not find the same one on another machine.
RANDOM = {
    "spheres_a": (3, 20, 1.2, 0.001),
    "spheres_b": (3, 22, 2.0, 0.001),
    "spheres_c": (3, 20, 1.2, 0.03),
    "spheres_d": (3, 22, 2.5, 0.05),
    "spheres_e": (3, 20, 1.4, 0.1),
    "discs_a": (2, 20, 1.4, 0.001),
    "discs_b": (2, 22, 2.5, 0.001),
    "discs_c": (2, 20, 1.4, 0.02),
    "discs_d": (2, 22, 2.0, 0.05),
}

# Name: the sides of the cell, and the sites as shares of them. Neighbours touch.
CRYSTALS = {
    "square": ([1, 1], [[0, 0]]),
    "triangular": ([1, 3**0.5], [[0, 0], [0.5, 0.5]]),
    "sc": ([1] * 3, [[0, 0, 0]]),
    "bcc": ([2 / 3**0.5] * 3, [[0, 0, 0], [0.5, 0.5, 0.5]]),
    "fcc": ([2**0.5] * 3, [[0, 0, 0], [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]]),
}


@dataclass(frozen=True)
class Packing:
    side: np.ndarray
    position: np.ndarray
    radius: np.ndarray

    @property
    def dim(self) -> int:
        return len(self.side)

    def swollen(self, factor: float) -> "Packing":
        return replace(self, radius=self.radius * factor)

    def overlapping(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """i, j and the vector between them, for each pair that overlaps, from both of its ends."""
        inside = self.position % self.side
        shifts = np.array(list(itertools.product((-1, 0, 1), repeat=self.dim))) * self.side
        branch = inside[None, :, None] - inside[:, None, None] + shifts
        distance = np.linalg.norm(branch, axis=-1)
        reach = (self.radius[:, None] + self.radius)[..., None]
        i, j, image = np.nonzero((distance > 1e-9) & (distance < reach))
        return i, j, branch[i, j, image]


def crystal(name: str) -> Packing:
    side, sites = (np.array(values, dtype=float) for values in CRYSTALS[name])
    # Off the points of a grid, whose error would otherwise be the same at every contact.
    offset = np.array([0.0137, 0.0291, 0.0419])[: len(side)]
    return Packing(side, sites * side + offset, np.full(len(sites), 0.5))


def pressed(dim: int, count: int, ratio: float, overlap: float, seed: int) -> Packing:
    """Linear springs at the least enthalpy, under a pressure that gives about this overlap."""
    random = np.random.default_rng(seed)
    radius = np.linspace(1, ratio, count) / (1 + ratio)
    start = count ** (1 / dim)

    def unpack(x: np.ndarray) -> Packing:
        return Packing(np.full(dim, x[-1]), x[:-1].reshape(count, dim) * x[-1] / start, radius)

    def enthalpy(x: np.ndarray) -> tuple[float, np.ndarray]:
        side = x[-1]
        i, j, branch = unpack(x).overlapping()
        distance = np.linalg.norm(branch, axis=1)
        depth = radius[i] + radius[j] - distance
        slope = np.zeros((count, dim))
        np.add.at(slope, i, (depth / distance)[:, None] * branch * side / start)
        outward = overlap * dim * side ** (dim - 1) - depth @ distance / (2 * side)
        return depth @ depth / 4 + overlap * side**dim, np.append(slope, outward)

    x = np.append(random.uniform(0, start, count * dim), start)
    bounds = [(None, None)] * (count * dim) + [(0.7 * start, None)]
    limits = {"ftol": 0, "gtol": 1e-3 * overlap, "maxiter": 3000}
    packing = unpack(minimize(enthalpy, x, jac=True, bounds=bounds, options=limits).x)
    return replace(packing, position=packing.position % packing.side)


def write_random(path: Path) -> None:
    with path.open("w") as file:
        print("packing\tside\tradius\tx\ty\tz", file=file)
        for seed, (name, recipe) in enumerate(RANDOM.items()):
            packing = pressed(*recipe, seed)
            for radius, centre in zip(packing.radius, packing.position, strict=True):
                values = (packing.side[0], radius, *centre)
                print(name, *(f"{value:.6f}" for value in values), sep="\t", file=file)


def read_all(path: Path) -> dict[str, Packing]:
    """The random packings in the file, and the crystals."""
    packings = {name: crystal(name) for name in CRYSTALS}
    rows = [line.split() for line in path.read_text().splitlines()[1:]]
    for name, own in itertools.groupby(rows, key=lambda row: row[0]):
        values = np.array([row[1:] for row in own], dtype=float)
        side = np.full(values.shape[1] - 2, values[0, 0])
        packings[name] = Packing(side, values[:, 2:], values[:, 1])
    return packings
