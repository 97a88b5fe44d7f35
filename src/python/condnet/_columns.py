"""The members of the library's results, as its table of columns describes them."""

import ctypes
from collections.abc import Iterator
from itertools import count, takewhile
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._arrays import copy_of, matrices_of
from ._header import Layout, Table, Type
from ._library import c, decode

C_TYPES: dict[int, Any] = {
    Type.REAL: ctypes.c_double,
    Type.INT64: ctypes.c_int64,
    Type.INT32: ctypes.c_int32,
    Type.UINT8: ctypes.c_uint8,
    Type.TEXT: ctypes.c_char_p,
}


class Column(NamedTuple):
    name: str
    offset: int
    c_type: Any
    layout: Layout
    is_flag: bool

    @property
    def end(self) -> int:
        """Of a member that holds its values."""
        return self.offset + self.layout * ctypes.sizeof(self.c_type)

    def shaped(self, rows: NDArray[Any], dim: int) -> NDArray[Any]:
        """From a row of values for each item: vectors with d entries, and tensors with d x d."""
        if self.layout == Layout.SCALAR:
            rows = rows[:, 0]
        elif self.layout == Layout.VECTOR:
            rows = np.ascontiguousarray(rows[:, :dim])
        elif self.layout == Layout.TENSOR:
            rows = matrices_of(rows, dim)
        elif self.layout == Layout.AXES:
            rows = rows.reshape(-1, 3, 3)[:, :dim, :dim]
        return rows != 0 if self.is_flag else rows


def columns_of(table: Table) -> Iterator[Column]:
    for pointer in takewhile(bool, (c.condnet_column(table, k) for k in count())):
        one = pointer.contents
        name, c_type = decode(one.name), C_TYPES[one.type]
        yield Column(name, one.offset, c_type, Layout(one.layout), bool(one.is_flag))


COLUMNS = {table: tuple(columns_of(table)) for table in Table}


def arrays_of(table: Table, struct: Any, dim: int) -> dict[str, NDArray[Any]]:
    """Copies of the arrays in the CondnetParticles or CondnetContacts at an address."""
    items = ctypes.c_int64.from_address(struct).value
    arrays = {}
    for column in COLUMNS[table]:
        pointer = ctypes.POINTER(column.c_type).from_address(struct + column.offset)
        arrays[column.name] = column.shaped(copy_of(pointer, items, column.layout), dim)
    return arrays
