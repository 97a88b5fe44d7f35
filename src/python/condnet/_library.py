"""libcondnet: its objects, and its failures and warnings in Python's terms.

ctypes releases the GIL during every call.
"""

import ctypes
import errno
import inspect
import os
import warnings
import weakref
from pathlib import Path
from typing import Any

from ._header import FUNCTIONS, CondnetError, Status

PACKAGE = Path(__file__).absolute().parent

c = ctypes.CDLL(str(PACKAGE / "lib" / "libcondnet.so"))
for _name, (_result, *_arguments) in FUNCTIONS.items():
    _function = getattr(c, "condnet_" + _name)
    _function.restype, _function.argtypes = _result, _arguments


class CondnetWarning(UserWarning):
    """A warning about an input or a result, which stands all the same."""


def version() -> str:
    return decode(c.condnet_version())


def backends() -> list[str]:
    """The libraries built in, such as "cholmod" and "openmp"."""
    return decode(c.condnet_backends()).split()


def decode(text: bytes | None) -> str:
    return (text or b"").decode(errors="replace")


def encode(text: "str | bytes | os.PathLike[Any]") -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ValueError(f"{text!r} holds a null character")
    return encoded


def exception(status: int, message: str) -> Exception:
    if status == Status.ERROR_IO:
        for cause in (errno.ENOENT, errno.EACCES, errno.EISDIR, errno.ENOSPC):
            if message.endswith(os.strerror(cause)):
                return OSError(cause, message)  # FileNotFoundError and its kin
        return OSError(message)
    if status == Status.ERROR_MEMORY:
        return MemoryError(message)
    if status in (Status.ERROR_SOLVER, Status.ERROR_UNSUPPORTED):
        return RuntimeError(message)
    return ValueError(message)


def attempt(function: Any, *arguments: Any) -> tuple[int, str]:
    """The status and message of a function whose last argument is a CondnetError."""
    error = CondnetError()
    status = function(*arguments, ctypes.byref(error))
    return status, decode(error.message)


def call(function: Any, *arguments: Any) -> None:
    status, message = attempt(function, *arguments)
    if status != Status.OK:
        raise exception(status, message)


def warn(text: str) -> None:
    """Points at the first line outside this package."""
    level, caller = 1, inspect.currentframe()
    while caller and caller.f_globals.get("__package__") == __package__:
        level, caller = level + 1, caller.f_back
    warnings.warn(text, CondnetWarning, stacklevel=level)


def waiting(next_warning: Any, owner: "Handle") -> list[str]:
    return [decode(text) for text in iter(lambda: next_warning(owner), None)]


class Handle:
    """Owns an object of the library. As an argument it keeps that alive through the call."""

    def __init__(self, kind: str, *arguments: Any) -> None:
        self._as_parameter_ = ctypes.c_void_p()
        call(getattr(c, f"condnet_{kind}_create"), ctypes.byref(self._as_parameter_), *arguments)
        self.destroy = weakref.finalize(
            self, getattr(c, f"condnet_{kind}_destroy"), self._as_parameter_
        )
        self.destroy.atexit = False  # a daemon thread may still be inside

    def __reduce__(self) -> Any:
        raise TypeError("an object of the C library cannot be copied or pickled")
