"""Reads the VTK series that condnet writes, and pictures of them."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import support

SERIES = ("particles", "contacts", "tensors")
NO_DISPLAY = {"DISPLAY": None, "WAYLAND_DISPLAY": None}


def entries(series, prefix="net"):
    """(timestep, file) of each entry of a valid index that names only complete files."""
    index = Path(f"{prefix}_{series}.pvd")
    found = [
        (int(entry.get("timestep")), index.parent / entry.get("file"))
        for entry in ElementTree.parse(index).iter("DataSet")
    ]
    for _, piece in found:
        assert piece.read_bytes().endswith(b"</VTKFile>\n")
    return found


def read_data(path):
    """A .vtp, .vti, .pvtp or .pvti, by VTK's own readers."""
    xml = pytest.importorskip("vtkmodules.vtkIOXML")
    kinds = {".vtp": "Poly", ".pvtp": "PPoly", ".vti": "Image", ".pvti": "PImage"}
    reader = getattr(xml, f"vtkXML{kinds[path.suffix]}DataReader")()
    complaints = []
    reader.AddObserver("ErrorEvent", lambda *event: complaints.append(event))
    reader.SetFileName(str(path))
    reader.Update()
    assert not complaints
    return reader.GetOutput()


def read_vtk(path):
    """The points and all arrays of a file."""
    to_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    data = read_data(path)
    arrays = {"points": to_numpy(data.GetPoints().GetData()), "cells": data.GetNumberOfCells()}
    for group in (data.GetPointData(), data.GetCellData()):
        for i in range(group.GetNumberOfArrays()):
            arrays[group.GetArrayName(i)] = to_numpy(group.GetArray(i))
    return arrays


def read_image(path):
    """The cells' arrays and `centres`, indexed by z, y and x, and the `steps` between them."""
    to_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    data = read_data(Path(path))
    shape = [max(count - 1, 1) for count in reversed(data.GetDimensions())]
    cells, matrix = data.GetCellData(), data.GetIndexToPhysicalMatrix()
    *steps, corner = ([matrix.GetElement(k, column) for k in range(3)] for column in range(4))
    indices = np.stack(np.indices(shape)[::-1], axis=-1) + 0.5
    arrays = {"steps": np.array(steps), "centres": corner + indices @ steps}
    for i in range(cells.GetNumberOfArrays()):
        arrays[cells.GetArrayName(i)] = to_numpy(cells.GetArray(i)).reshape(shape)
    return arrays


def view(*words, program=support.CONDNET, **options):
    support.need_program("pvbatch")
    support.need_program("xvfb-run")
    return support.run(program, "view", *words, env=NO_DISPLAY, **options)


def read_picture(path):
    """Rows of RGB, from the top."""
    reader = pytest.importorskip("vtkmodules.vtkIOImage").vtkPNGReader()
    to_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    reader.SetFileName(str(path))
    reader.Update()
    width, height, _ = reader.GetOutput().GetDimensions()
    pixels = to_numpy(reader.GetOutput().GetPointData().GetScalars())
    return pixels.reshape(height, width, -1)[::-1, :, :3].astype(int)


def above_legend(picture):
    return picture[: int(0.8 * len(picture))]
