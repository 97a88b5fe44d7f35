"""From a packing to the values of a battery's cell model."""

import ctypes
import json
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import as_number
from ._evaluator import FRAME_MEMBERS, as_frame
from ._frame import Frame, Lent
from ._header import CondnetElectrodeReport, CondnetError
from ._keywords import parse_phrases, phrases_of, words_of
from ._library import Handle, c, call, decode, encode, warn
from ._sources import read

LISTS = ("active", "conductor", "electrolyte", "binder_types", "weights", "densities")
GIVEN = ("binder_porosity", "binder_efficiency", "binder_conductivity", "material_type")
RESPELLED = {"as_": "as"}


@dataclass(frozen=True, eq=False)
class Electrode:
    """In SI; arrays are along x, y and z. `CondnetElectrodeReport` in condnet.h defines each."""

    axis: str
    is_solid_state: bool
    step: int
    particles: int
    sampled: int
    porosity: float
    electrolyte_fraction: float
    active_fraction: float
    connected_share: float
    free_surface: float
    shared_surface: float
    sphere_radius: float
    transport_efficiency: NDArray[np.float64]
    tortuosity: NDArray[np.float64]
    bruggeman: NDArray[np.float64]
    conductivity: NDArray[np.float64]
    ionic_conductivity: NDArray[np.float64]
    reacting_surface: float
    particle_radius: float
    thickness: float
    has_surfaces: bool
    is_thin: bool
    binder_fraction: float
    covered_share: float
    binder_porosity: float
    binder_efficiency: float
    binder_conductivity: float
    material_type: NDArray[np.int32]
    material_surface: NDArray[np.float64]
    material_radius: NDArray[np.float64]
    profile_height: NDArray[np.float64]
    profile_porosity: NDArray[np.float64]
    error: dict[str, Any] = field(repr=False)  # two standard errors of each measured member
    warnings: tuple[str, ...]
    bpx: dict[str, Any] = field(repr=False)  # the six values; with `into`, that whole file


def last_frame(path: "str | os.PathLike[str]") -> Frame:
    count = 0
    for count, frame in enumerate(read(path), 1):  # noqa: B007
        pass
    if count == 0:
        raise ValueError(f"{os.fspath(path)} has no frame")
    if count > 1:
        warn(f"of {count} frames the last is used, at step {frame.step}")
    return frame


def electrode_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    spelled = {RESPELLED.get(name, name): value for name, value in keywords.items()}
    for name in LISTS:
        if spelled.get(name) is not None:
            spelled[name] = b",".join(words_of(name, spelled[name]))
    return spelled


def spare(inputs: Iterable[Any], output: Path) -> None:
    for path in inputs:
        if path is not None and output.exists() and os.path.exists(path) and output.samefile(path):
            raise ValueError(f"the output would go over the input '{os.fsdecode(path)}'")


def numbers_of(report: Any) -> dict[str, Any]:
    members = {}
    for member in fields(Electrode):
        if hasattr(report, member.name):
            value = getattr(report, member.name)
            members[member.name] = np.array(value) if isinstance(value, ctypes.Array) else value
    for name in ("material_type", "material_surface", "material_radius"):
        members[name] = members[name][: report.material_count]
    return members


def members_of(report: Any) -> dict[str, Any]:
    errors = numbers_of(report.error.contents)
    return numbers_of(report) | {
        "error": {
            name: value
            for name, value in errors.items()
            if isinstance(value, float | np.ndarray) and name not in GIVEN
        },
        "profile_height": np.array(report.profile_height[: report.profile_count]),
        "profile_porosity": np.array(report.profile_porosity[: report.profile_count]),
        "has_surfaces": bool(report.has_surfaces),
        "is_thin": bool(report.is_thin),
        "axis": "xyz"[report.axis],
        "is_solid_state": bool(report.is_solid_state),
        "warnings": tuple(map(decode, report.warning_text[: report.warning_count])),
    }


def electrode(
    particles: "Frame | ArrayLike | str | os.PathLike[str]",
    radii: ArrayLike | None = None,
    *,
    output: "str | os.PathLike[str] | None" = None,
    threads: int = 1,
    **keywords: Any,
) -> Electrode:
    """What `condnet electrode` gives: of a file's last frame, a frame, or positions and radii.

    `keywords` are members of `Frame` and the command's options: conductivity=10, length_unit=1e-6,
    axis="z", active=[1, 2], into="cell.json", as_="positive". `output` is its -o.
    """
    members = {name: keywords.pop(name) for name in FRAME_MEMBERS & keywords.keys()}
    handle = Handle("electrode")
    parse_phrases(c.condnet_electrode_parse, handle, phrases_of(electrode_keywords(keywords)))
    if as_number("threads", threads, np.int32) < 1:
        raise ValueError(f"threads must be at least 1, not {threads}")
    c.condnet_electrode_set_threads(handle, int(threads))
    given = last_frame(particles) if isinstance(particles, str | os.PathLike) else particles
    frame = as_frame(given, radii, members)
    if output is not None:
        spare([keywords.get("into"), *(frame.source.inputs if frame.source else ())], Path(output))
        call(c.condnet_electrode_save, handle, encode(output), None)

    lent = Lent(frame)
    report = ctypes.POINTER(CondnetElectrodeReport)()
    call(c.condnet_electrode_run, handle, lent.struct, report)
    found = members_of(report.contents)
    for warning in found["warnings"]:
        warn(warning)
    if output is not None:
        notice = CondnetError()
        call(c.condnet_electrode_save, handle, encode(output), notice)
        if notice.message:
            warn(decode(notice.message))
    text = ctypes.c_char_p()
    call(c.condnet_electrode_json, handle, text)
    return Electrode(**found, bpx=json.loads(decode(text.value)))
