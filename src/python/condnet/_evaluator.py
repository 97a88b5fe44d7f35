"""From frames to results."""

import ctypes
import threading
from dataclasses import fields
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Integers, as_number
from ._detail import contacts_of, particles_of
from ._frame import Frame, Lent, Source
from ._header import CondnetOutcome, Detail, Message, Status, Task
from ._keywords import phrases_of
from ._library import Handle, attempt, c, call, decode, encode, exception, warn
from ._options import options_of
from ._recorder import Recorder
from ._result import Arrays, Gone, Result, texts_of
from ._variables import lend

OutcomePointer = ctypes.POINTER(CondnetOutcome)
TASKS = sum(Task)
FRAME_MEMBERS = frozenset(member.name for member in fields(Frame))


def as_frame(particles: Frame | ArrayLike, radii: Any, members: dict[str, Any]) -> Frame:
    """A new frame, so one that has been checked since its arrays could last change."""
    if unknown := members.keys() - FRAME_MEMBERS:
        raise ValueError(f"a frame has no '{min(unknown)}'; keywords go to Evaluator(...)")
    members = {name: value for name, value in members.items() if value is not None}
    if radii is not None:
        members["radii"] = radii
    if isinstance(particles, Frame):
        frame = object.__new__(Frame)  # as dataclasses.replace, at less cost
        vars(frame).update(vars(particles), **members)
        frame.__post_init__()
        return frame
    return Frame(particles, **members)  # type: ignore[arg-type]


class Evaluator:
    """Evaluates a series: each frame starts from the contacts and potentials of the one before.

    `line` holds keywords as LAMMPS takes them, such as "law hertz 2.5 gap 0.01". A result's
    `particles` and `contacts` can be asked for until the next frame; `detail=True` works them
    out at once, and `detail=False` never. Calls from several threads take turns.
    """

    def __init__(
        self, line: str = "", /, *, threads: int = 1, detail: bool | None = None, **keywords: Any
    ) -> None:
        self._options = options_of(line, phrases_of(keywords))
        if as_number("threads", threads, np.int32) < 1:
            raise ValueError(f"threads must be at least 1, not {threads}")

        options = self._options.handle
        self._evaluator = Handle("evaluator", options)
        c.condnet_evaluator_set_threads(self._evaluator, int(threads))
        self._recorder = Recorder(options) if self._options.records else None
        self._detail = detail
        self._lock = threading.Lock()
        self._runs = 0
        self._closed = False
        self._was_3d = False
        self._spared: tuple[str, ...] = ()

    def __call__(
        self, particles: Frame | ArrayLike, radii: ArrayLike | None = None, **members: Any
    ) -> Result:
        """Of a frame, or of positions and radii. `members` are those of `Frame`."""
        if self._was_3d and not isinstance(particles, Frame) and np.shape(particles)[1:] == (3,):
            members["dim"] = members.get("dim") or 3  # as in a file, though this frame has one z
        frame = as_frame(particles, radii, members)
        self._was_3d = frame.dim == 3 if len(frame) > 0 else self._was_3d
        lent = lend(frame, self._options.references)
        messages: list[str] = []
        try:
            with self._lock:
                return self._run(frame, lent, messages)
        finally:
            for text in messages:  # outside the lock: a filter may raise, or call back
                warn(text)

    evaluate = __call__

    def _run(self, frame: Frame, lent: Lent, messages: list[str]) -> Result:
        if self._closed:
            raise ValueError("this Evaluator is closed")
        place = f"{frame.source}: " if frame.source else ""
        if frame.source and self._recorder:
            self._spare(frame.source)
        self._runs += 1
        pointer = OutcomePointer()
        step = (self._evaluator, self._recorder, lent.struct, TASKS, encode(place), pointer)
        status, message = attempt(c.condnet_evaluator_step, *step)
        messages += self._messages()
        if status != Status.OK:
            raise exception(status, message)
        outcome = pointer.contents
        if self._recorder and outcome.recording == Status.OK:
            self._recorder.remember()
        result = Result(outcome.result)
        if outcome.evaluation == Status.OK and self._detail is not False:
            ids = None if frame.ids is None else frame.ids.copy()
            result._arrays = (
                self._arrays(outcome.result, ids, result.dim)
                if self._detail
                else partial(self._arrays_of_run, self._runs, outcome.result, ids, result.dim)
            )
        return result

    def _messages(self) -> list[str]:
        """Without those on the sample, which each result has."""
        texts, kind = [], ctypes.c_int()
        while (text := c.condnet_evaluator_message(self._evaluator, kind)) is not None:
            if kind.value != Message.SAMPLE:
                texts.append(decode(text))
        return texts

    def _spare(self, source: Source) -> None:
        call(c.condnet_options_spare, self._options.handle, encode(source.path))
        if source.inputs is not self._spared:
            for path in source.inputs:
                call(c.condnet_options_spare, self._options.handle, encode(path))
            self._spared = source.inputs

    def _arrays(self, struct: int, ids: Integers | None, dim: int) -> Arrays:
        call(c.condnet_evaluator_explain, self._evaluator)
        each_particle, each_contact = ctypes.c_void_p(), ctypes.c_void_p()
        call(c.condnet_evaluator_detail, self._evaluator, sum(Detail), each_particle, each_contact)
        particles = particles_of(each_particle.value, ids, dim)
        contacts = contacts_of(each_contact.value, particles, dim)
        return Arrays(particles, contacts, texts_of(struct)["why_zero"])

    def _arrays_of_run(self, run: int, struct: int, ids: Integers | None, dim: int) -> Arrays:
        with self._lock:
            if run != self._runs:
                raise Gone(
                    "the Evaluator has gone on to another frame: use a result's particles and "
                    "contacts before that, or keep them all with Evaluator(detail=True)"
                )
            return self._arrays(struct, ids, dim)

    def close(self) -> None:
        """Ends the series: closes its files, and repeats each warning that has lasted."""
        with self._lock:
            if self._closed:
                return
            self._closed = True
            if self._recorder:
                self._recorder.destroy()
            c.condnet_evaluator_end_series(self._evaluator, 1)
            messages = self._messages()
        for text in messages:
            warn(text)

    def __enter__(self) -> "Evaluator":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def evaluate(
    particles: Frame | ArrayLike,
    radii: ArrayLike | None = None,
    *,
    cell: ArrayLike | None = None,
    periodic: ArrayLike | None = None,
    **keywords: Any,
) -> Result:
    """K and A of a frame, or of n x d positions and their radii.

    The rows of `cell` are the box's edge vectors. `keywords` are members of `Frame`, arguments of
    `Evaluator`, and the library's keywords: law=("hertz", 2.5), gap=0.01, material={2: 0}.
    """
    members = {name: keywords.pop(name) for name in FRAME_MEMBERS & keywords.keys()}
    with Evaluator(**keywords) as evaluator:
        return evaluator(particles, radii, cell=cell, periodic=periodic, **members)
