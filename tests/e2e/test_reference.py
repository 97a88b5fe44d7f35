"""condnet analyze against a separate implementation in SciPy, on seeded random packings."""

import numpy as np
import pytest
import reference
import support
from samples import BOXES, OPEN, analyze, random_sample

MATERIALS = np.array([1.0, 25.0, 0.0])
KEYWORDS = ["--law", "hertz", 3, "--material", 2, 25, "--material", 3, 0, "--tol", 1e-10]


def hertz(sample, types, branches):
    r1, r2 = sample.radius[branches.first], sample.radius[branches.second]
    k1, k2 = 3 * MATERIALS[types[branches.first] - 1], 3 * MATERIALS[types[branches.second] - 1]
    overlap = np.maximum(r1 + r2 - np.linalg.norm(branches.vector, axis=1), 0)
    return 2 * (2 * k1 * k2 / np.maximum(k1 + k2, 1e-300)) * np.sqrt(overlap * r1 * r2 / (r1 + r2))


def subset(branches, keep):
    return reference.Branches(branches.first[keep], branches.second[keep], branches.vector[keep])


def assert_tensor(row, name, expected, scale):
    assert support.tensor(row, name) == pytest.approx(expected, abs=1e-8 * scale), name


def assert_network(row, sample, network, sampled):
    """Checks K and Kaff, and returns the branches that conduct."""
    branches, conductance = network
    exact, bound = reference.conductivity(sample, branches, conductance)
    assert_tensor(row, "K", exact, bound.max())
    assert_tensor(row, "Kaff", bound, bound.max())
    assert row["volume"] == pytest.approx(reference.volume(sample))
    assert row["sampled"] == sampled.sum()
    return subset(branches, conductance > 0)


def assert_fabric(row, sample, branches, sampled):
    assert_tensor(row, "A", reference.fabric(branches, sampled), 1)
    dim = len(sample.cell)
    solid = (np.pi * sample.radius[sampled] ** dim).sum() * (4 / 3 if dim == 3 else 1)
    assert row["solid_fraction"] == pytest.approx(solid / reference.volume(sample))


def joins_the_faces(sample, branches, axis):
    """True if conducting branches lead from one face of a cut window to the other."""
    count = len(sample.radius)
    pieces, _ = reference.cut(sample, branches, np.ones(len(branches.first)))
    first, second = pieces.first, pieces.second
    inner = np.maximum(first, second)
    end = sample.position[inner, axis] + np.where(first < 0, -1, 1) * pieces.vector[:, axis]
    faces = np.select([np.isclose(end, face) for face in sample.window[axis]], [0, 1], -1)
    keep = (inner >= 0) & ((np.minimum(first, second) >= 0) | (faces >= 0))
    first, second = (np.where(node < 0, count + faces, node)[keep] for node in (first, second))
    labels = reference.cluster_labels(count + 2, first, second)
    return labels[count] == labels[count + 1]


def wraps(sample, branches, axis):
    """True if a loop of conducting branches within the window winds along a cell vector."""
    within = reference.inside(sample)
    loops = subset(branches, within[branches.first] & within[branches.second])
    drop = reference.drops(len(within), loops, np.ones(len(loops.first)))
    return np.abs(drop @ np.linalg.inv(sample.cell))[:, axis].max(initial=0) > 1e-9


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", BOXES)
def test_cut(name, seed):
    sample, types = random_sample(name, seed)
    row = analyze(sample, types, *KEYWORDS, "--gap", 0.05, "--boundary", "cut")
    branches = reference.contacts(sample, gap=0.05)
    conductance = hertz(sample, types, branches)
    sampled = reference.inside(sample)
    count, axes = len(sampled), list(range(len(sample.cell)))
    assert row["contacts"] == len(conductance)
    assert_fabric(row, sample, branches, sampled)
    pieces = assert_network(row, sample, reference.cut(sample, branches, conductance), sampled)
    assert row["backbone"] == reference.backbone(count, pieces, axes).sum()
    whole = subset(pieces, np.minimum(pieces.first, pieces.second) >= 0)
    labels = reference.cluster_labels(count, whole.first, whole.second)
    assert row["clusters"] == len(set(labels[sampled]))
    for axis in axes:
        spans = joins_the_faces if axis in sample.window else wraps
        assert row["spans_" + "xyz"[axis]] == spans(sample, subset(branches, conductance > 0), axis)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", OPEN)
def test_linear(name, seed):
    sample, types = random_sample(name, seed)
    row = analyze(sample, types, *KEYWORDS, "--boundary", "linear")
    branches = reference.contacts(sample)
    kept = reference.inside(sample, sample.radius)
    network = reference.linear(sample, branches, hertz(sample, types, branches))
    assert_network(row, sample, network, kept)
    among_kept = subset(branches, kept[branches.first] & kept[branches.second])
    assert_tensor(row, "A", reference.fabric(among_kept, kept), 1)


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("name", OPEN)
def test_plates(name, seed):
    sample, types = random_sample(name, seed)
    axis = len(sample.cell) - 1
    lo, hi = sample.window[axis]
    sample.window = {axis: (lo, hi)}
    row = analyze(sample, types, *KEYWORDS, "--boundary", "plates", "xyz"[axis])
    branches = reference.contacts(sample)
    conductance = hertz(sample, types, branches)
    pieces, cut_conductance = reference.cut(sample, branches, conductance)
    exact, bound = reference.conductivity(sample, pieces, cut_conductance)
    measured = support.tensor(row, "K")
    assert measured[axis] == pytest.approx(exact[axis], abs=1e-8 * bound[axis])
    assert np.isnan(measured[0]) and np.isnan(measured[3])
    area = reference.volume(sample) / (hi - lo)
    assert row["plate_conductance"] == pytest.approx(measured[axis] * area / (hi - lo))
    assert_fabric(row, sample, branches, reference.inside(sample))
    spans = joins_the_faces(sample, subset(branches, conductance > 0), axis)
    assert row["spans_" + "xyz"[axis]] == spans
    carrying = reference.backbone(len(types), subset(pieces, cut_conductance > 0), [axis])
    assert row["backbone"] == carrying.sum()


def test_lattice_model():
    for name in ("2D tilted", "3D tilted"):
        sample, types = random_sample(name, 1)
        dim = len(sample.cell)
        row = analyze(sample, types, *KEYWORDS)
        branches = reference.contacts(sample)
        fabric = reference.fabric(branches, reference.inside(sample))
        matrix = fabric[np.array([[0, 3, 4], [3, 1, 5], [4, 5, 2]])][:dim, :dim]
        excess = np.trace(matrix) - 2
        factor = excess if dim == 2 else excess**2 / (8 * sample.radius.mean())
        model = factor * hertz(sample, types, branches).mean() * fabric / np.linalg.det(matrix)
        assert_tensor(row, "Klat", model, model.max())
