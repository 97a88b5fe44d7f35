"""Seeded ellipsoids and fibres in files, against SciPy's distances and its direct solve."""

import os
from pathlib import Path

import numpy as np
import pytest
import support
from reference_shapes import Particle, overlapping_spheroids, reduced_radius, solve
from scipy.spatial.transform import Rotation

GAP = 0.03
LAWS = {
    "constant 1": lambda touch, *_: 1.0,
    "hertz 1": lambda touch, *pair: 2 * np.sqrt(touch.overlap * reduced_radius(touch, *pair)),
    "tunnel 1 0.02": lambda touch, *_: np.exp(100 * min(touch.overlap, 0)),
}

# Dimension, forms in turn (Ellipsoid, Fibre, Sphere, sticK), count, side, law, axial, boundary.
CASES = [
    (3, "E", 24, 2.2, "hertz 1", 0, "periodic"),
    (2, "EES", 36, 3.0, "hertz 1", 0, "walls"),
    (3, "EFS", 39, 2.1, "tunnel 1 0.02", 2, "window"),
    (3, "F", 60, 2.4, "hertz 1", 0.5, "walls"),
    (2, "FFE", 30, 3.6, "hertz 1", 0, "window"),
    (2, "K", 90, 5.0, "constant 1", 3, "periodic"),
    (2, "K", 90, 5.0, "constant 1", 3, "plates"),
]


def random_particle(form, cell, rng):
    dim = len(cell)
    quaternion = rng.normal(size=4) * [1, dim == 3, dim == 3, 1]
    position = rng.uniform(0.01, 0.99, dim) @ cell
    if form == "E":
        return Particle(
            position, quaternion, rng.permutation([0.12, 0.35, 0.7] * rng.uniform(0.8, 1.2, 3))
        )
    length = 0 if form == "S" else rng.uniform(1, 2)
    radius = {"F": 0.08, "S": 0.3, "K": 0}[form] * rng.uniform(0.8, 1.2)
    return Particle(position, quaternion, np.zeros(3), length, radius)


def write_table(path, particles):
    rows = [
        [*[*p.position, 0][:3], *p.semi_axes, *p.quaternion, p.length, p.radius] for p in particles
    ]
    header = "x y z semix semiy semiz quatw quati quatj quatk length radius"
    np.savetxt(path, rows, header=header, comments="")
    return Path(path)


@pytest.mark.parametrize("seed", range(int(os.environ.get("CONDNET_TRIALS", len(CASES)))))
def test_random_shapes_agree_with_scipy(seed):
    dim, forms, count, side, law, axial, boundary = CASES[seed % len(CASES)]
    rng = np.random.default_rng(seed)
    cell = side * np.eye(dim)
    cell[1, 0] = 0.3 * side * (boundary == "periodic")
    particles = [random_particle(forms[i % len(forms)], cell, rng) for i in range(count)]
    gap = GAP * law.startswith("tunnel")
    faces = (0.15 * side, 0.9 * side)
    words, rule = {
        "periodic": ([], {}),
        "window": (["--boundary", "cut", "--window", "x", *faces], {"window": {0: faces}}),
        "plates": (["--boundary", "plates", "x", "--window", "x", *faces], {"window": {0: faces}}),
        "walls": (["--boundary", "walls", "x", 0, side], {"walls": (0, side)}),
    }[boundary]
    periodic = "xyz"[boundary != "periodic" : dim]
    exact = solve(particles, cell, periodic, LAWS[law], gap=gap, resistance=axial, **rule)
    assert exact["K"][0] > 0.01

    words += ["--law", *law.split(), "--gap", gap, "--box", *[0, side] * dim]
    words += ["--tilt", cell[1, 0], 0, 0, "--periodic", "xyz"[:dim], "--tol", 1e-8]
    words += ["--axial", "resistance", axial] * bool(axial)
    path = write_table("shapes.txt", particles)
    known = slice(1 if boundary in ("plates", "walls") else 6)
    for ranks in (None, 2):
        (row,) = support.analyze(path, *words, ranks=ranks)
        assert row["contacts"] == exact["contacts"]
        assert row["solid_fraction"] == pytest.approx(exact["solid_fraction"], abs=1e-12)
        # SLSQP gives the normals to about 1e-7.
        assert support.tensor(row, "A") == pytest.approx(exact["A"], abs=1e-6)
        found = support.tensor(row, "K")[known]
        assert found == pytest.approx(exact["K"][known], abs=1e-6 * exact["K"][0])


@pytest.mark.parametrize(("polar", "equatorial", "covered"), [(1, 0.1, 0.08703), (0.1, 1, 0.1058)])
def test_spheroids_percolate_below_the_table_of_1995(polar, equatorial, covered):
    """At 0.92 of Garboczi and others' threshold, by another test of overlap too."""
    count, rng = 3000, np.random.default_rng(0)
    volume = 4 / 3 * np.pi * polar * equatorial**2
    side = np.cbrt(count * volume / (-0.92 * np.log1p(-covered)))
    position, turn = rng.uniform(0, side, (count, 3)), Rotation.random(count, rng)
    semi_axes = np.tile([polar, equatorial, equatorial], (count, 1))
    header = "x y z semix semiy semiz quati quatj quatk quatw"
    np.savetxt("s.txt", np.c_[position, semi_axes, turn.as_quat()], header=header, comments="")
    pairs = overlapping_spheroids(position, turn.apply([1, 0, 0]), polar, equatorial, side)
    np.savetxt("pairs.txt", pairs + 1, fmt="%d")
    box = ("--box", *[0, side] * 3, "--periodic", "xyz")
    (found,) = support.analyze("s.txt", *box)
    (listed,) = support.analyze("s.txt", *box, "--contacts", "pairs.txt")
    assert found["contacts"] == len(pairs)
    assert support.tensor(found, "K") == pytest.approx(support.tensor(listed, "K"), abs=1e-6)
    assert min(support.tensor(found, "K")[:3]) > 0
