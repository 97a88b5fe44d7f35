"""Contacts at unit size, with `relative current` and the radius of a tube."""

from typing import Any

import numpy as np
from points import get, get_points, in_front, put, put_points, unit_size
from vtkmodules.util.numpy_support import numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonDataModel import vtkCellArray


def relative(current: np.ndarray) -> np.ndarray:
    """Over the mean of the contacts that carry any, and NaN for the others."""
    carries = current > 1e-5 * current.max()
    if not carries.any():
        return np.full(len(current), np.nan)
    return np.where(carries, current / current[carries].mean(), np.nan)


def execute(memory: Any, source: Any, output: Any) -> None:
    output.Initialize()
    ends, arrays = get_points(source).reshape(-1, 2, 3), source.GetCellData()
    if len(ends) == 0:
        return
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    centre, size = unit_size(memory, ends.reshape(-1, 3), np.median(length) / 4)
    ends, length = (ends - centre) / size, length / size
    middles, current = ends.mean(axis=1), relative(get(arrays, "current"))
    shown = (np.linalg.norm(middles, axis=1) < 1) & (length > 0)
    shown &= ~in_front(middles, np.isfinite(current))

    # The cross-section goes as the current, between a hairline and five times the mean.
    thickness = 0.2 if np.ptp(ends[:, :, 2]) == 0 else 0.11
    section = np.clip(np.nan_to_num(current), 0.06, 5)
    radius = thickness * np.median(length) * np.sqrt(section)

    lines = vtkCellArray()
    lines.SetData(2, numpy_to_vtkIdTypeArray(np.arange(2 * shown.sum()), deep=True))
    output.SetLines(lines)
    put_points(output, ends[shown].reshape(-1, 3))
    put(output.GetPointData(), "drawn radius", np.repeat(radius[shown], 2))
    put(output.GetCellData(), "relative current", current[shown])
    for name in ("conductance", "current", "power"):
        put(output.GetCellData(), name, get(arrays, name)[shown])
