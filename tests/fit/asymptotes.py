"""References for contacts that are too small for a grid."""

import numpy as np
from packings import Packing
from scipy.special import ellipkm1


def _neumann_matrix(normal: np.ndarray, neck: np.ndarray, radius: float) -> np.ndarray:
    """The potential at each neck of a particle of conductivity 1, for a unit current into each.

    It holds up to a constant. The diagonal has the mean over a neck that is at one potential.
    """
    chord = np.linalg.norm(normal[:, None] - normal, axis=-1) + np.eye(len(neck))
    if normal.shape[1] == 2:
        matrix = -np.log(chord) / np.pi
        own = -np.log(neck / (2 * radius)) / np.pi
    else:
        sine = chord / 2
        matrix = (1 / sine - np.log(sine * (1 + sine))) / (4 * np.pi * radius)
        own = 1 / (4 * neck) + (1.5 - np.log(2 * neck / radius)) / (4 * np.pi * radius)
    np.fill_diagonal(matrix, own)
    return matrix


def small_necks(packing: Packing) -> tuple[np.ndarray, float]:
    """K / KS in a vacuum, from each particle's Neumann function, and the mean of (a / r)^2.

    The currents through the necks take the least energy for which none gathers in a particle. The
    relative error is of the order of (a / r)^2.
    """
    i, j, branch = packing.overlapping()
    once = branch @ np.array([1, np.e, np.pi])[: packing.dim] > 0
    i, j, branch = i[once], j[once], branch[once]
    distance, radius = np.linalg.norm(branch, axis=1), packing.radius
    height = (distance**2 + radius[i] ** 2 - radius[j] ** 2) / (2 * distance)
    neck = np.sqrt(radius[i] ** 2 - height**2)
    resistance = np.zeros((len(neck), len(neck)))
    outflow = np.zeros((len(radius), len(neck)))
    for particle, own_radius in enumerate(radius):
        signs = np.vstack([np.eye(len(neck))[i == particle], -np.eye(len(neck))[j == particle]])
        normal = signs @ (branch / distance[:, None])
        resistance += signs.T @ _neumann_matrix(normal, abs(signs) @ neck, own_radius) @ signs
        outflow[particle] = signs.sum(axis=0)
    loops = np.linalg.svd(outflow)[2][np.linalg.matrix_rank(outflow) :].T
    drive = loops.T @ branch
    K = np.zeros((3, 3))
    K[: packing.dim, : packing.dim] = drive.T @ np.linalg.solve(loops.T @ resistance @ loops, drive)
    components = K[[0, 1, 2, 0, 0, 1], [0, 1, 2, 1, 2, 2]] / packing.side.prod()
    return components, float(np.mean(neck**2 / (radius[i] * radius[j])))


def equivalent_gap(gap: float, rings: int) -> float:
    """The log of the gap at which two perfect conductors pass as much as two good ones at `gap`.

    Gaps are in units of r / alpha^2, with alpha = KS / KF, and negative for an overlap. At the
    distance s r / alpha from the axis, Batchelor and O'Brien's equation for the flux q is

        max(gap + s^2, 0) q(s) + 1 / pi * integral of q(t) / |s - t| over the plane = 1.

    Perfect conductors lack the integral, and pass pi ln(S^2 / gap) within a large distance S.
    """
    rim = np.sqrt(max(-gap, 0))
    inside = rim * np.sin(np.linspace(0, np.pi / 2, rings // 4, endpoint=False)) if rim else []
    edges = np.append(inside, rim + 0.01 * np.sinh(np.linspace(0, 18, rings)))
    middle, width = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    # A ring's potential has a logarithm at its middle, which these points crowd round.
    nodes, weights = np.polynomial.legendre.leggauss(12)
    t = middle[:, None] + width[:, None] / 2 * nodes * abs(nodes)
    s = middle[:, None, None]
    ring = 4 * t / (s + t) * ellipkm1(((s - t) / (s + t)) ** 2)
    matrix = ring @ (weights * abs(nodes)) * width / np.pi
    flux = np.linalg.solve(matrix + np.diag(np.maximum(gap + middle**2, 0)), np.ones(len(middle)))
    return float(2 * np.log(edges[-1]) - flux @ np.diff(edges**2))
