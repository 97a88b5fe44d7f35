"""Particles at unit size, with `relative potential` and `role`."""

from typing import Any

import numpy as np
from points import get, get_points, in_front, put, put_points, unit_size


def relative(potential: np.ndarray, inside: np.ndarray) -> np.ndarray:
    """From 0 to 1 over the window, and NaN outside it."""
    known = inside & np.isfinite(potential)
    if not known.any():
        return np.full(len(potential), np.nan)
    low, span = potential[known].min(), np.ptp(potential[known])
    return np.where(known, (potential - low) / span if span > 0 else 0.5, np.nan)


def roles(cluster: np.ndarray, backbone: np.ndarray) -> np.ndarray:
    """0 outside the window, 1 floating, 2 on a dead end of a cluster with current, 3 backbone."""
    connected = np.isin(cluster, cluster[backbone])
    return np.select([cluster < 0, backbone, connected], [0, 3, 2], 1).astype(np.int32)


def execute(memory: Any, source: Any, output: Any) -> None:
    output.Initialize()
    positions, arrays = get_points(source), source.GetPointData()
    if len(positions) == 0:
        return
    radius, cluster = get(arrays, "radius"), get(arrays, "cluster")
    centre, size = unit_size(memory, positions, np.median(radius))
    positions = (positions - centre) / size
    inside = cluster >= 0
    shown = (np.linalg.norm(positions, axis=1) < 1) & ~in_front(positions, inside)

    put_points(output, positions[shown])
    columns = {
        name: get(arrays, name)
        for name in map(arrays.GetArrayName, range(arrays.GetNumberOfArrays()))
    }
    columns["drawn radius"] = radius / size
    columns["relative potential"] = relative(columns["potential"], inside)
    columns["role"] = roles(cluster, columns["backbone"] > 0)
    for name, values in columns.items():
        put(output.GetPointData(), name, values[shown])
