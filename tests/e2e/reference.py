"""The definitions of docs/theory.md in NumPy and SciPy, written plainly and apart from the C."""

import itertools
from dataclasses import dataclass, field

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu
from scipy.spatial import cKDTree


@dataclass
class Sample:
    position: np.ndarray
    radius: np.ndarray
    cell: np.ndarray  # the edge vectors as rows
    periodic: str = ""
    window: dict = field(default_factory=dict)  # axis number: (lo, hi)


@dataclass
class Branches:
    first: np.ndarray
    second: np.ndarray
    vector: np.ndarray


def contacts(sample, gap=0.0):
    """Every touching pair once, over all periodic images. Positions must be in the box."""
    reach = 2 * sample.radius.max() * (1 + 1e-9) + gap
    heights = 1 / np.linalg.norm(np.linalg.inv(sample.cell), axis=0)
    images = [
        int(reach / height) + 1 if axis in sample.periodic else 0
        for axis, height in zip("xyz", heights, strict=False)
    ]
    tree = cKDTree(sample.position)
    found = []
    for image in itertools.product(*(range(-n, n + 1) for n in images)):
        if image < (0,) * len(image):
            continue
        moved = sample.position + np.array(image) @ sample.cell
        pairs = tree.sparse_distance_matrix(cKDTree(moved), reach, output_type="ndarray")
        i, j = pairs["i"], pairs["j"]
        keep = pairs["v"] <= (sample.radius[i] + sample.radius[j]) * (1 + 1e-9) + gap
        keep &= (i < j) | any(image)
        found.append((i[keep], j[keep], moved[j[keep]] - sample.position[i[keep]]))
    return Branches(*map(np.concatenate, zip(*found, strict=True)))


def inside(sample, margin=0.0):
    result = np.ones(len(sample.radius), bool)
    for axis, (lo, hi) in sample.window.items():
        along = sample.position[:, axis]
        result &= (along >= lo - margin) & (along <= hi + margin)
    return result


def cut(sample, branches, conductance):
    """The parts of the branches in the window. Node -1 is held."""
    start, end = np.zeros(len(conductance)), np.ones(len(conductance))
    for axis, faces in sample.window.items():
        offset = np.array(faces)[:, None] - sample.position[branches.first, axis]
        with np.errstate(divide="ignore"):
            crossings = offset / branches.vector[:, axis]
        start = np.maximum(start, crossings.min(axis=0))
        end = np.minimum(end, crossings.max(axis=0))
    keep = end > start
    share = (end - start)[keep]
    first = np.where(start > 0, -1, branches.first)[keep]
    second = np.where(end < 1, -1, branches.second)[keep]
    return Branches(first, second, branches.vector[keep] * share[:, None]), conductance[
        keep
    ] / share


def linear(sample, branches, conductance):
    """The branches among the particles that reach into the window. Node -1 is held."""
    kept = inside(sample, sample.radius)
    node = np.where(inside(sample, -sample.radius), np.arange(len(kept)), -1)
    keep = kept[branches.first] & kept[branches.second]
    ends = node[branches.first[keep]], node[branches.second[keep]]
    return Branches(*ends, branches.vector[keep]), conductance[keep]


def drops(count, branches, conductance):
    """b - (u_second - u_first) for each branch and field direction, at the least power."""
    size = len(conductance)
    ends = np.concatenate([branches.first, branches.second]) + 1
    signs = np.repeat([-1.0, 1.0], size)
    incidence = sparse.csr_matrix((signs, (np.tile(np.arange(size), 2), ends)), (size, count + 1))
    laplacian = (incidence.T @ sparse.diags(conductance) @ incidence).tocsr()
    laplacian.eliminate_zeros()
    # The first node of each component is grounded: the held node, in its own.
    _, grounded = np.unique(connected_components(laplacian)[1], return_index=True)
    free = np.setdiff1d(np.arange(count + 1), grounded)
    fluctuation = np.zeros((count + 1, branches.vector.shape[1]))
    if len(free):
        load = incidence.T @ (conductance[:, None] * branches.vector)
        solver = splu(
            laplacian[free][:, free].tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0
        )
        fluctuation[free] = solver.solve(load[free])
    return branches.vector - incidence @ fluctuation


def volume(sample):
    result = abs(np.linalg.det(sample.cell))
    for axis, (lo, hi) in sample.window.items():
        result *= (hi - lo) / sample.cell[axis, axis]
    return result


def outer_sum(weights, vectors):
    """The sum of weight v x v, as xx yy zz xy xz yz."""
    full = np.zeros((3, 3))
    dim = vectors.shape[1]
    full[:dim, :dim] = vectors.T @ (weights[:, None] * vectors)
    return full[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]]


def conductivity(sample, branches, conductance):
    """K and Kaff of branches that a boundary rule has already treated."""
    drop = drops(len(sample.radius), branches, conductance)
    size = volume(sample)
    return outer_sum(conductance, drop) / size, outer_sum(conductance, branches.vector) / size


def fabric(branches, sampled):
    normals = branches.vector / np.linalg.norm(branches.vector, axis=1)[:, None]
    ends = sampled[branches.first].astype(float) + sampled[branches.second]
    return outer_sum(ends, normals) / sampled.sum()


def backbone(count, branches, axes):
    """Who carries a current for a field along one of `axes`, if no bridge is balanced by chance."""
    generic = np.random.default_rng(0).uniform(1, 2, len(branches.first))
    carrying = np.abs(drops(count, branches, generic)[:, axes]).max(axis=1, initial=0) > 1e-11
    result = np.zeros(count + 1, bool)
    result[branches.first[carrying]] = result[branches.second[carrying]] = True
    return result[:count]


def cluster_labels(count, first, second):
    graph = sparse.coo_matrix((np.ones(len(first)), (first, second)), (count, count))
    return connected_components(graph, directed=False)[1]
