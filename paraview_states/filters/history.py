"""The tensors over time as one table, with the column names of the CSV."""

from typing import Any

import numpy as np
from points import get, put

COMPONENTS = {"xx": 0, "yy": 4, "zz": 8, "xy": 1, "xz": 2, "yz": 5}


def execute(memory: Any, source: Any, output: Any) -> None:
    output.Initialize()
    if source.GetNumberOfBlocks() == 0:
        return
    rows = source.GetBlock(0).GetRowData()
    flat = (get(rows, "dim") == 2).all()
    for name in ("step", "time", "z"):
        put(output.GetRowData(), name, get(rows, name).astype(float))
    for name in ("K", "Klat", "Kaff", "A"):
        for component, index in COMPONENTS.items():
            values = get(rows, name).reshape(-1, 9)[:, index]
            if np.isfinite(values).any() and not (flat and "z" in component):
                put(output.GetRowData(), name + component, values)
