"""Calls the C of this folder: the network with given constants, and the tests' grid solver."""

import ctypes
from pathlib import Path

import numpy as np
from packings import Packing

Doubles = ctypes.POINTER(ctypes.c_double)


class Composite(ctypes.Structure):
    """As in tests/unit/resolved.h."""

    _fields_ = [
        ("dim", ctypes.c_int),
        ("count", ctypes.c_int),
        ("side", ctypes.c_double * 3),
        ("position", Doubles),
        ("radius", Doubles),
        ("conductivity", Doubles),
        ("fluid", ctypes.c_double),
    ]


def _doubles(values: np.ndarray) -> ctypes.Array:
    return (ctypes.c_double * values.size)(*values.ravel())


def composite(packing: Packing, solid: float, fluid: float) -> Composite:
    count, missing = len(packing.radius), 3 - packing.dim
    return Composite(
        packing.dim,
        count,
        _doubles(np.pad(packing.side, (0, missing), constant_values=1)),
        _doubles(np.pad(packing.position, ((0, 0), (0, missing)))),
        _doubles(packing.radius),
        _doubles(np.full(count, solid)),
        fluid,
    )


class Library:
    """Each K is xx yy zz xy xz yz."""

    def __init__(self, path: Path) -> None:
        self._c = ctypes.CDLL(str(path))

    def on_grids(self, material: Composite, fine: int) -> np.ndarray:
        """Extrapolated from grids of fine / 2 and `fine` points a side."""
        K = _doubles(np.zeros(6))
        self._c.resolved_conductivity(ctypes.byref(material), fine // 2, fine, K)
        return np.array(K)

    def shipped_constants(self) -> dict[str, float]:
        self._c.fit_constant_name.restype = ctypes.c_char_p
        self._c.fit_constant_shipped.restype = ctypes.c_double
        return {
            self._c.fit_constant_name(k).decode(): self._c.fit_constant_shipped(k)
            for k in range(self._c.fit_constant_count())
        }

    def by_network(self, material: Composite, constants: np.ndarray) -> np.ndarray:
        K = _doubles(np.zeros(6))
        self._c.fit_network.restype = ctypes.c_bool
        if not self._c.fit_network(ctypes.byref(material), _doubles(constants), K):
            raise RuntimeError("law continuum failed")
        return np.array(K)
