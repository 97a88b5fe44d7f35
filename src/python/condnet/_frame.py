"""Particles and their box at one instant."""

import ctypes
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Integers, Shape, as_array, as_number, copy_of, in_space, vectors_of
from ._header import CondnetFrame

VECTOR = -1  # d columns, or 3


class Column(NamedTuple):
    member: str  # of CondnetFrame
    dtype: Any
    counter: str  # the member that counts its rows
    width: int = 0  # 0: one number a row


# The first column of each counter sets it.
COLUMNS = {
    "positions": Column("position", np.float64, "count", VECTOR),
    "radii": Column("radius", np.float64, "count"),
    "ids": Column("id", np.int64, "count"),
    "types": Column("type", np.int32, "count"),
    "scales": Column("scale", np.float64, "count"),
    "temperatures": Column("temperature", np.float64, "count"),
    "molecules": Column("molecule", np.int64, "count"),
    "images": Column("image", np.int32, "count", VECTOR),
    "semi_axes": Column("semi_axes", np.float64, "count", VECTOR),
    "quaternions": Column("quaternion", np.float64, "count", 4),
    "lengths": Column("length", np.float64, "count"),
    "axes": Column("axis", np.float64, "count", VECTOR),
    "pairs": Column("pair_ids", np.int64, "pair_count", 2),
    "pair_conductances": Column("pair_conductance", np.float64, "pair_count"),
    "pair_forces": Column("pair_force", np.float64, "pair_count"),
    "bonds": Column("bond_ids", np.int64, "bond_count", 2),
    "bond_types": Column("bond_type", np.int32, "bond_count"),
}
LEADERS = {"count": "positions", "pair_count": "pairs", "bond_count": "bonds"}
NUMBERS = {
    "step": np.int64,
    "time": np.float64,
    "type_count": np.int32,
    "bond_type_count": np.int32,
    "loose_lists": np.bool_,
    "is_bonded": np.bool_,
    "is_rigid": np.bool_,
    "rounding": np.float64,
    "is_granular": np.bool_,
    "metres": np.float64,
}


@dataclass(frozen=True)
class Source:
    """Where a frame came from, and how it was understood."""

    path: str
    line: int  # where the frame starts; 0 in a binary file
    index: int  # among the frames of all files, from 0
    progress: float  # the share of the input that has been read
    format: str
    columns: str
    details: str
    inputs: tuple[str, ...] = field(repr=False)  # all the files of this `read`

    def __str__(self) -> str:
        return f"{self.path}: line {self.line}" if self.line else self.path


@dataclass(frozen=True)
class Generation:
    """How a generator's run went. What belongs to another algorithm is 0 or NaN."""

    vacancies: int
    steps: int
    caged: int
    box_dimension: float
    smallest_box: float
    largest_box: float
    porosity: float
    coordination: float
    order: float
    d10: float
    d50: float
    d90: float
    coarsened: float
    length_unit: float


def has_one_z(positions: Floats, radii: Any) -> bool:
    """By the rule for files: within rounding of the largest radius, or else of the plane."""
    if positions.shape[1] < 3 or len(positions) == 0:
        return False
    if radii is not None:
        radii = as_array("radii", radii, np.float64, (len(positions),))
    with np.errstate(invalid="ignore", over="ignore"):
        largest = 0 if radii is None else radii.max()
        rounding = 1e-9 * largest if largest > 0 else 1e-12 * np.ptp(positions[:, :2], 0).min()
        z = positions[:, 2]
        return bool(abs(z[-1] - z[0]) <= rounding and np.ptp(z) <= rounding)


@dataclass(eq=False, repr=False)
class Frame:
    """Particles and their box at one instant. Any array-like may stand for an array.

    The rows of `cell` are the box's edge vectors; d lengths give an upright box. `periodic` is one
    flag, a flag for each edge, or letters such as "xy". `pairs` and `bonds` hold `ids`, which are
    1, 2, ... unless given. `variables` holds what keywords name, as in "v_top".
    """

    positions: Floats
    radii: Floats | None = None
    _: KW_ONLY
    cell: Floats | None = None
    origin: Floats | None = None
    periodic: bool | str | tuple[bool, ...] = False
    dim: int = 0  # 0: 2 for two columns of `positions`, or three with one z; otherwise 3
    step: int = 0
    time: float = 0.0
    ids: Integers | None = None
    types: Integers | None = None
    scales: Floats | None = None
    temperatures: Floats | None = None
    molecules: Integers | None = None
    images: Integers | None = None
    semi_axes: Floats | None = None
    quaternions: Floats | None = None
    lengths: Floats | None = None
    axes: Floats | None = None
    pairs: Integers | None = None
    pair_conductances: Floats | None = None
    pair_forces: Floats | None = None
    bonds: Integers | None = None
    bond_types: Integers | None = None
    variables: Mapping[str, Any] = field(default_factory=dict)
    type_count: int = 0
    bond_type_count: int = 0
    loose_lists: bool = False
    is_bonded: bool = False
    is_rigid: bool = False
    rounding: float = 0.0
    is_granular: bool = False
    metres: float = 0.0  # in one length; 0: not known
    source: Source | None = None
    generation: Generation | None = None

    def __post_init__(self) -> None:
        self.positions = as_array("positions", self.positions, np.float64, (None, 3), (None, 2))
        self._take_dim()
        members = vars(self)
        for name, dtype in NUMBERS.items():
            members[name] = as_number(name, members[name], dtype)
        self._take_columns()
        self._take_box()

    def _take_dim(self) -> None:
        members = vars(self)
        self.dim = as_number("dim", self.dim, np.int32)
        if not self.dim:
            members["_has_one_z"] = has_one_z(self.positions, self.radii)
            self.dim = 2 if members["_has_one_z"] else self.positions.shape[1]
        elif self.dim == 2 and members.get("_has_one_z"):
            has_depth = self.positions[:, 2:].size and not has_one_z(self.positions, self.radii)
            if has_depth:
                raise ValueError("the frame is 2D, as it was made with one z: make it with dim=3")
        if self.dim not in (2, 3):
            raise ValueError(f"dim must be 2 or 3, not {self.dim}")

    def _take_columns(self) -> None:
        members = vars(self)
        for name, column in COLUMNS.items():
            if members[name] is None:
                continue
            leader = LEADERS[column.counter]
            if members[leader] is None:
                raise ValueError(f"{name} needs {leader}")
            rows = None if name == leader != "positions" else len(members[leader])
            shapes: tuple[Shape, ...] = ((rows, column.width) if column.width else (rows,),)
            if column.width == VECTOR:
                shapes = ((rows, self.dim), (rows, 3))
            members[name] = as_array(name, members[name], column.dtype, *shapes)

    def _take_box(self) -> None:
        dim, flags = self.dim, self.periodic
        if isinstance(flags, str):
            if not set(flags) <= set("xyz" if vars(self).get("_has_one_z") else "xyz"[:dim]):
                raise ValueError(f"periodic must be some of '{'xyz'[:dim]}', not {flags!r}")
            flags = tuple(axis in flags for axis in "xyz")
        elif type(flags) is bool:
            flags = (flags,) * dim
        if type(flags) is not tuple or tuple(map(type, flags)) != (bool,) * dim:
            flags = tuple(as_array("periodic", flags, np.bool_, (dim,), (3,))[:dim].tolist())
        self.periodic = flags
        if self.cell is None:
            if any(self.periodic) or self.origin is not None:
                raise ValueError(f"{'periodic' if any(self.periodic) else 'origin'} needs a cell")
            return
        cell = as_array("cell", self.cell, np.float64, (dim, dim), (3, 3), (dim,), (3,))
        self.cell = (np.diag(cell) if cell.ndim == 1 else cell)[:dim, :dim]
        origin = np.zeros(dim) if self.origin is None else self.origin
        self.origin = as_array("origin", origin, np.float64, (dim,), (3,))[:dim]

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        given = ", ".join(name for name in COLUMNS if getattr(self, name) is not None)
        box = "no cell" if self.cell is None else f"periodic={self.periodic}"
        return f"<Frame of step {self.step}: {len(self)} particles in {self.dim}D, {box}; {given}>"


class Lent:
    """A frame that has just been checked as a CondnetFrame, and the arrays that it points at."""

    def __init__(self, frame: Frame) -> None:
        self.struct = struct = CondnetFrame(ctypes.sizeof(CondnetFrame), frame.dim)
        self._arrays: list[NDArray[Any]] = []
        members = vars(frame)
        for name in NUMBERS:
            if members[name]:
                setattr(struct, name, members[name])
        for name, column in COLUMNS.items():
            if (array := members[name]) is not None:
                self.point(column.member, in_space(array) if column.width == VECTOR else array)
                setattr(struct, column.counter, len(array))
        struct.has_pairs = frame.pairs is not None
        struct.is_bonded |= struct.bond_count > 0
        if frame.cell is not None and frame.origin is not None:
            struct.has_box = True
            struct.periodic[: frame.dim] = frame.periodic
            struct.origin[: frame.dim] = frame.origin.tolist()
            for k, edge in enumerate(frame.cell.tolist()):
                struct.cell[k][: frame.dim] = edge

    def point(self, member: str, array: NDArray[Any]) -> None:
        self._arrays.append(array)
        pointer = ctypes.c_void_p.from_buffer(self.struct, getattr(CondnetFrame, member).offset)
        pointer.value = array.ctypes.data


def frame_of(struct: CondnetFrame, **remarks: Any) -> Frame:
    """A copy of a frame that the library made."""
    dim = struct.dim
    members = {name: getattr(struct, name) for name in NUMBERS}
    for name, column in COLUMNS.items():
        pointer, count = getattr(struct, column.member), getattr(struct, column.counter)
        if not (pointer or name == "positions" or (name == "pairs" and struct.has_pairs)):
            continue
        if column.width == VECTOR:
            members[name] = vectors_of(pointer, count, 3 if name.endswith("axes") else dim)
        else:
            members[name] = copy_of(pointer, *((count, column.width) if column.width else (count,)))
    if not struct.has_pairs:
        members.update(pairs=None, pair_conductances=None, pair_forces=None)
    if struct.has_box:
        members.update(cell=np.array(struct.cell), origin=np.array(struct.origin))
        members.update(periodic=np.array(struct.periodic) != 0)
    return Frame(dim=dim, **members, **remarks)
