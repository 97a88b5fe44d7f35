"""One tensor as an ellipsoid whose semi-axes are its principal values, with a label."""

from typing import Any

import numpy as np
from points import get, get_points, put, put_points
from vtkmodules.vtkCommonCore import vtkStringArray
from vtkmodules.vtkFiltersCore import vtkAppendPolyData, vtkPolyDataNormals
from vtkmodules.vtkFiltersSources import vtkSphereSource


def principal(arrays: Any, name: str, dim: int) -> tuple[np.ndarray, np.ndarray]:
    """Values, largest first, and axes as the columns of a rotation. NaN counts as 0."""
    tensor = np.nan_to_num(get(arrays, name).reshape(3, 3))
    values, axes = np.zeros(3), np.eye(3)
    rising, directions = np.linalg.eigh(tensor[:dim, :dim])
    values[:dim], axes[:dim, :dim] = rising[::-1].clip(0), directions[:, ::-1]
    axes[:, 0] *= np.sign(np.linalg.det(axes))
    return values, axes


def describe(arrays: Any, name: str, dim: int) -> str:
    diagonal = get(arrays, name).reshape(3, 3).diagonal()[:dim]
    if np.isnan(diagonal).any():
        pairs = zip("xyz", diagonal, strict=False)
        return "  ".join(f"{axis}{axis} = {x:.4g}" for axis, x in pairs if np.isfinite(x))
    return "principal values " + ", ".join(
        f"{x:.3g}" for x in principal(arrays, name, dim)[0][:dim]
    )


def shape(semi_axes: np.ndarray, axes: np.ndarray, colour: list[float]) -> Any:
    sphere = vtkSphereSource()
    sphere.SetRadius(1)
    sphere.SetThetaResolution(72)
    sphere.SetPhiResolution(48)
    sphere.Update()
    surface = sphere.GetOutput()
    put_points(surface, (get_points(surface) * semi_axes) @ axes.T)
    colours = np.tile(255 * np.array(colour), (surface.GetNumberOfPoints(), 1))
    put(surface.GetPointData(), "colour", colours.astype(np.uint8))
    return surface


def execute(
    memory: Any, source: Any, output: Any, name: str, title: str, colour: list[float]
) -> None:
    output.Initialize()
    if source.GetNumberOfPoints() == 0:
        return
    arrays = source.GetPointData()
    dim = int(get(arrays, "dim")[0])
    values, axes = principal(arrays, name, dim)
    # K and Klat share one scale. A has other units, and its own.
    peers = ["A"] if name == "A" else ["K", "Klat"]
    scale = np.max([principal(arrays, peer, dim)[0][0] for peer in peers]) or 1.0
    if dim == 2:
        values[2] = values[1]
    semi_axes = np.maximum(0.4 * values / scale, 0.008)

    parts = vtkAppendPolyData()
    parts.AddInputData(shape(semi_axes, axes, colour))
    for along in np.eye(3, dtype=bool)[:dim]:
        # A needle along each principal axis, and the equator around it.
        parts.AddInputData(shape(np.where(along, 1.18 * semi_axes, 0.014), axes, [0.15] * 3))
        if semi_axes[along] > 0.03:
            parts.AddInputData(shape(np.where(along, 0.012, semi_axes + 0.004), axes, [0.15] * 3))
    normals = vtkPolyDataNormals()
    normals.SetInputConnection(parts.GetOutputPort())
    normals.SplittingOff()
    normals.Update()
    output.ShallowCopy(normals.GetOutput())

    label = vtkStringArray()
    label.SetName("label")
    label.InsertNextValue(f"{title}\n{describe(arrays, name, dim)}")
    output.GetFieldData().AddArray(label)
