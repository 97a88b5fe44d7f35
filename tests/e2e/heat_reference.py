"""The exact temperatures of a network, by a dense matrix exponential."""

import numpy as np
import scipy.linalg


def hertz_laplacian(positions, radii, side, periodic):
    """Of `law hertz 1`."""
    apart = positions[:, None] - positions
    apart -= np.round(apart / side) * side * np.array(periodic)
    sums = radii[:, None] + radii
    overlap = np.maximum(sums - np.linalg.norm(apart, axis=2), 0)
    np.fill_diagonal(overlap, 0)
    g = 2 * np.sqrt(overlap * np.outer(radii, radii) / sums)
    return np.diag(g.sum(axis=1)) - g


def hertz_wall(distance, radii):
    return 2 * np.sqrt(np.maximum(radii - distance, 0) * radii)


def exact(laplacian, capacity, start, held, power=0.0):
    """A function of time: the solution of capacity dT/dt = power - laplacian T."""
    free = ~held
    rates, modes = scipy.linalg.eigh(laplacian[np.ix_(free, free)], np.diag(capacity[free]))
    drive = modes.T @ (power - laplacian @ start)[free]
    rates = np.maximum(rates, 1e-200)

    def at(time):
        temperature = start.copy()
        temperature[free] += modes @ (-np.expm1(-rates * time) / rates * drive)
        return temperature

    return at
