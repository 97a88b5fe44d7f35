"""Heat through time."""

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._evaluator import as_frame
from ._frame import Frame, Lent
from ._header import CondnetHeatReport, CondnetHeatStep
from ._keywords import phrases_of
from ._library import Handle, c, call, waiting, warn
from ._options import options_of


@dataclass(frozen=True, eq=False)
class HeatState:
    """After a step. `CondnetHeatReport` in condnet.h defines all but the temperatures."""

    temperature: NDArray[np.float64]
    mean_temperature: float
    stored_heat: float
    flow: NDArray[np.float64]
    substeps: int
    builds: int


def for_each(name: str, values: ArrayLike, count: int) -> NDArray[np.float64]:
    array = np.asarray(values, dtype=np.float64)
    if array.shape not in ((), (count,)):
        raise ValueError(f"{name} must be one number or {count}, not of shape {array.shape}")
    return np.full(count, array)


def pointer_to(array: NDArray[Any]) -> Any:
    return array.ctypes.data_as(ctypes.POINTER(np.ctypeslib.as_ctypes_type(array.dtype)))


class Heat:
    """Conducts heat by the model that the keywords give. Use one from one thread at a time."""

    def __init__(self, line: str = "", *, threads: int = 1, **keywords: Any) -> None:
        options = options_of(line, phrases_of(keywords))
        if options.records or options.references:
            raise ValueError("Heat takes no csv, no vtk and no name of a variable or a compute")
        self._handle = Handle("heat", options.handle, None)
        c.condnet_heat_set_threads(self._handle, threads)

    def advance(
        self,
        frame: Frame,
        temperature: ArrayLike,
        duration: float,
        *,
        capacity: ArrayLike,
        source: ArrayLike = 0.0,
        held: ArrayLike = 0,
        wall_temperature: tuple[float | None, float | None] = (None, None),
    ) -> HeatState:
        """Lets heat flow for `duration`. Each array has a value for every particle, or is one.

        `capacity` is a whole particle's, and `source` the power into it. A particle whose `held`
        is 1, 2, ... keeps its temperature, and counts for that entry of the flows.
        """
        lent = Lent(as_frame(frame, None, {}))
        count = lent.struct.count
        state = for_each("temperature", temperature, count)
        groups = for_each("held", held, count)
        if not np.all((groups >= 0) & (groups < 2**31) & (groups == np.round(groups))):
            raise ValueError("held must be whole numbers, from 0")
        # These names keep the arrays alive: the struct holds only their addresses.
        capacities = for_each("capacity", capacity, count)
        sources = for_each("source", source, count)
        numbers = groups.astype(np.int32)
        step = CondnetHeatStep(
            size=ctypes.sizeof(CondnetHeatStep),
            duration=duration,
            capacity=pointer_to(capacities),
            source=pointer_to(sources),
            hold_count=int(groups.max(initial=0)),
            held=pointer_to(numbers),
            wall_temperature=tuple(np.nan if side is None else side for side in wall_temperature),
        )
        found = ctypes.POINTER(CondnetHeatReport)()
        call(c.condnet_heat_advance, self._handle, lent.struct, step, pointer_to(state), found)
        for warning in waiting(c.condnet_heat_warning, self._handle):
            warn(warning)
        report = found.contents
        flow = np.array(report.flow[: report.flow_count])
        return HeatState(
            state, report.mean_temperature, report.stored_heat, flow, report.substeps, report.builds
        )
