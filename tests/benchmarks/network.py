"""The resistor network as a user would build it with SciPy, independently of libcondnet."""

import itertools
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from loads import Array, Load
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

# Rows and columns of xx yy zz xy xz yz.
ROWS, COLUMNS = [0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]


@dataclass
class Network:
    """Minimises sum g (b - D u)^2, that is, solves matrix u = sides. Held nodes have no column."""

    difference: Any  # D: contacts by free nodes
    conductance: Array
    branch: Array
    volume: float

    def __post_init__(self) -> None:
        weighted = self.difference.T @ sparse.diags(self.conductance)
        self.matrix = (weighted @ self.difference).tocsr()
        self.matrix.sort_indices()
        self.sides = np.asfortranarray(weighted @ self.branch)

    def conductivity(self, potentials: Array) -> Array:
        drop = self.branch - self.difference @ potentials
        dim = drop.shape[1]
        full = np.zeros((3, 3))
        full[:dim, :dim] = drop.T @ (self.conductance[:, None] * drop) / self.volume
        return full[ROWS, COLUMNS]

    def along(self, axis: int, potential: Array) -> float:
        """One diagonal component of K."""
        drop = self.branch[:, axis] - self.difference @ potential
        return float(self.conductance @ drop**2 / self.volume)

    def banded(self) -> "Network":
        """The same network with neighbours close in memory."""
        order = csgraph.reverse_cuthill_mckee(self.matrix, symmetric_mode=True)
        return Network(self.difference[:, order], self.conductance, self.branch, self.volume)


def read_frame(path: Path, dim: int) -> tuple[Array, Array, Array]:
    """Positions, radii and cell vectors (as rows) of the first frame of a dump."""
    with path.open() as file:
        head = [next(file).split() for _ in range(9)]
        table = np.loadtxt(file, max_rows=int(head[3][0]))
    column = {name: table[:, i] for i, name in enumerate(head[8][2:])}
    bounds = np.array(head[5:8], dtype=float)
    xy, xz, yz = bounds[:, 2] if bounds.shape[1] == 3 else (0, 0, 0)
    lx, ly, lz = bounds[:, 1] - bounds[:, 0] - [np.ptp([0, xy, xz, xy + xz]), abs(yz), 0]
    cell = np.array([[lx, 0, 0], [xy, ly, 0], [xz, yz, lz]])[:dim, :dim]
    return np.column_stack([column[axis] for axis in "xyz"[:dim]]), column["radius"], cell


def with_images(position: Array, cell: Array, reach: float) -> tuple[Array, Array]:
    """The wrapped particles and their images within `reach` of the cell, and whose each is."""
    inverse = np.linalg.inv(cell)
    fraction = position @ inverse % 1
    margin = reach * np.linalg.norm(inverse, axis=0)
    points, owners = [], []
    for shift in itertools.product((0, -1, 1), repeat=len(cell)):
        moved = fraction + shift
        near = np.flatnonzero(np.all((moved >= -margin) & (moved <= 1 + margin), axis=1))
        points.append(moved[near] @ cell)
        owners.append(near)
    return np.concatenate(points), np.concatenate(owners)


def share_inside(start: Array, branch: Array, window: Array) -> Array:
    with np.errstate(divide="ignore"):
        crossings = (window[:, None, :] - start) / branch
    enter = np.maximum(crossings.min(axis=0).max(axis=1), 0)
    leave = np.minimum(crossings.max(axis=0).min(axis=1), 1)
    return leave - enter


def free_differences(ends: Array, held: int) -> tuple[Any, Array]:
    """D and the contacts that it covers. Node `held` stands for all held nodes.

    Small floating clusters are dropped: in these loads none wraps the cell, so none carries a
    current. Each other cluster has one node pinned.
    """
    count = len(ends)
    graph = sparse.coo_matrix((np.ones(count), ends.T), shape=(held + 1, held + 1))
    _, cluster = csgraph.connected_components(graph, directed=False)
    sizes = np.bincount(cluster)
    live = sizes >= 0.1 * sizes.max()
    live[cluster[held]] = True
    free = live[cluster]
    pinned = np.zeros(len(sizes), dtype=int)
    pinned[cluster] = np.arange(held + 1)
    pinned[cluster[held]] = held
    free[pinned] = False
    kept = np.flatnonzero(live[cluster[ends[:, 0]]])
    rows = np.repeat(np.arange(len(kept)), 2)
    signs = np.tile([-1.0, 1.0], len(kept))
    full = sparse.csr_matrix((signs, (rows, ends[kept].ravel())), shape=(len(kept), held + 1))
    return full[:, np.flatnonzero(free)], kept


def build_network(load: Load, position: Array, radius: Array, cell: Array) -> Network:
    count = len(position)
    reach = 2 * radius.max() * (1 + 1e-9) + load.gap
    if load.window is None:
        points, owner = with_images(position, cell, reach)
    else:
        points, owner = position, np.arange(count)
    pairs = cKDTree(points).query_pairs(reach, output_type="ndarray")
    # A contact across a face is found from both sides; it is kept at its lower particle.
    ends = owner[pairs]
    once = (pairs[:, 0] < count) & (ends[:, 0] < ends[:, 1])
    pairs, ends = pairs[once], ends[once]
    branch = points[pairs[:, 1]] - points[pairs[:, 0]]
    distance, contact = np.linalg.norm(branch, axis=1), radius[ends].sum(axis=1)
    conductance = np.exp(-2 * np.maximum(distance - contact, 0) / (load.decay or np.inf))
    share = (distance <= contact * (1 + 1e-9) + load.gap).astype(float)
    volume = abs(np.linalg.det(cell))

    if load.window is not None:
        share *= share_inside(points[pairs[:, 0]], branch, load.window)
        inside = np.all((position >= load.window[0]) & (position <= load.window[1]), axis=1)
        ends = np.where(inside[ends], ends, count)
        volume = np.prod(load.window[1] - load.window[0])
    present = np.flatnonzero(share > 0)
    difference, kept = free_differences(ends[present], count)
    kept = present[kept]
    share = share[kept]
    return Network(difference, conductance[kept] / share, branch[kept] * share[:, None], volume)
