"""Conductivity and fabric tensors of particle contact networks.

    r = condnet.evaluate(positions, radii, cell=cell, periodic=True, law=("hertz", 2.5))
    r.K, r.A
    for frame in condnet.read("run.dump"):
        r = condnet.evaluate(frame, law=("hertz", 2.5))

A binding of the C library's condnet.h. The manual is in the package's folder `share/doc`.
"""

from ._detail import Contacts, Particles
from ._electrode import Electrode, electrode
from ._evaluator import Evaluator, evaluate
from ._frame import Frame, Generation, Source
from ._header import Kind, WarningKind
from ._heat import Heat, HeatState
from ._lammps import register
from ._library import CondnetWarning, backends, version
from ._result import Result
from ._series import series
from ._sources import generate, read

__version__ = version()

__all__ = [
    "CondnetWarning",
    "Contacts",
    "Electrode",
    "Evaluator",
    "Frame",
    "Generation",
    "Heat",
    "HeatState",
    "Kind",
    "Particles",
    "Result",
    "Source",
    "WarningKind",
    "backends",
    "electrode",
    "evaluate",
    "generate",
    "read",
    "register",
    "series",
]
