"""Frames from files and from the generators."""

import ctypes
import glob
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields
from typing import Any

from ._frame import Frame, Generation, Source, frame_of
from ._header import CondnetFrame
from ._keywords import parse_phrases, phrases_of
from ._library import Handle, attempt, c, call, decode, encode, exception, waiting, warn

Path = str | os.PathLike[str]
Progress = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int64, ctypes.c_double)


def reader_keywords(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """With `periodic` as a word."""
    spelled = dict(keywords)
    if isinstance(spelled.get("periodic"), bool):
        spelled["periodic"] = "xyz" if spelled["periodic"] else "none"
    return spelled


def read(paths: Path | Iterable[Path], /, **keywords: Any) -> Iterator[Frame]:
    """The frames of one file, of several, or of a pattern such as "dump.*", one at a time.

    `keywords` say what a file leaves unsaid, as for `condnet analyze`: format, columns, dim, box,
    periodic, frames, contacts and so on.
    """
    listed = [paths] if isinstance(paths, str | bytes | os.PathLike) else list(paths)
    reader = Handle("reader")
    parse_phrases(c.condnet_reader_parse, reader, phrases_of(reader_keywords(keywords)))
    names = (ctypes.c_char_p * len(listed))(*map(encode, listed))
    call(c.condnet_reader_open, reader, len(listed), names)
    if isinstance(contacts := keywords.get("contacts"), str | os.PathLike):
        listed.append(contacts)
    patterns = map(os.fsdecode, listed)
    return frames_of(reader, tuple(path for one in patterns for path in glob.glob(one) or [one]))


def frames_of(reader: Handle, inputs: tuple[str, ...]) -> Iterator[Frame]:
    while True:
        frame = ctypes.POINTER(CondnetFrame)()
        status, message = attempt(c.condnet_reader_next, reader, frame)
        for text in waiting(c.condnet_reader_warning, reader):
            warn(text)
        if status:
            raise exception(status, message)
        if not frame:
            return
        at = c.condnet_reader_source(reader).contents
        form, columns, details = map(decode, (at.format, at.columns, at.details))
        path = os.fsdecode(at.path)
        source = Source(path, at.line, at.index, at.progress, form, columns, details, inputs)
        yield frame_of(frame.contents, source=source)


def generate(
    algorithm: str, /, *, progress: Callable[[float], object] | None = None, **keywords: Any
) -> Frame:
    """A "random" or "dense" packing or an "aggregate", with the keywords of `condnet generate`.

    A random packing calls `progress` with an estimate of the share of the work that is done.
    """
    generator = Handle("generator", encode(algorithm))
    parse_phrases(c.condnet_generator_parse, generator, phrases_of(keywords))
    frame = ctypes.POINTER(CondnetFrame)()
    failures: list[BaseException] = []

    def observe(_data: int, _steps: int, share: float) -> None:
        try:
            if progress and not failures:
                progress(share)
        except BaseException as failure:  # it cannot pass through the library
            failures.append(failure)

    observer = Progress(observe)
    c.condnet_generator_set_progress(generator, observer if progress else None, None)
    call(c.condnet_generator_run, generator, frame)
    if failures:
        raise failures[0]
    report = c.condnet_generator_report(generator).contents
    generation = Generation(*(getattr(report, member.name) for member in fields(Generation)))
    return frame_of(frame.contents, generation=generation)
