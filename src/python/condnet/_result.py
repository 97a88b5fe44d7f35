"""What an evaluation gives."""

import html
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from ._arrays import Flags, Floats, matrices_of
from ._detail import Contacts, Particles
from ._header import CondnetResult, WarningKind
from ._library import decode

Value = TypeVar("Value")


class Doubt(NamedTuple):
    kind: WarningKind
    text: str


class Arrays(NamedTuple):
    particles: Particles
    contacts: Contacts
    why_zero: str


class Gone(RuntimeError):
    """The evaluator no longer holds the network of a result."""


class Member(Generic[Value]):
    """Converts a member of CondnetResult when it is first read: all at once would slow a call."""

    def __init__(self, convert: Callable[[Any, int], Value], member: str = "") -> None:
        self.convert, self.member = convert, member

    def __set_name__(self, _: type, name: str) -> None:
        self.name, self.member = name, self.member or name

    def __get__(self, result: "Result", _: type) -> Value:
        if result is None:
            return self
        numbers = result._numbers
        value = vars(result)[self.name] = self.convert(getattr(numbers, self.member), numbers.dim)
        return value


def whole(value: int, dim: int) -> int:
    return value


def real(value: float, dim: int) -> float:
    return value


def flags(values: Any, dim: int) -> Flags:
    return np.array(values[:dim], bool)


def vector(values: Any, dim: int) -> Floats:
    return np.array(values[:dim])


def axes(rows: Any, dim: int) -> Floats:
    return np.array([row[:dim] for row in rows[:dim]])


def tensor(six: Any, dim: int) -> Floats:
    return matrices_of(six[:], dim)


class Result:
    """K and A of one frame. Tensors are d x d, and vectors have d entries.

    `particles` and `contacts` are worked out when first used.
    """

    dim = Member(whole)
    step = Member(whole)
    time = Member(real)
    K = Member(tensor)  # the conductivity; between terminals all but one component are NaN
    A = Member(tensor)  # the fabric
    Klat = Member(tensor)  # the lattice model
    Kaff = Member(tensor)  # the uniform-field bound
    scalar = Member(real)  # tr K / d; between terminals, the one component
    error = Member(
        real
    )  # proven: each K_kl is within error * sqrt(K_kk K_ll) of the exact solution
    K_values = Member(vector)  # principal values, largest first
    A_values = Member(vector)
    K_axes = Member(axes)  # their unit directions, a row each
    A_axes = Member(axes)
    angle = Member(real)  # degrees from A's major axis to K's
    particle_count = Member(whole, "particles")
    contact_count = Member(whole, "contacts")
    bonds = Member(whole)  # that are branches
    wall_contacts = Member(whole)
    sampled = Member(whole)  # particles, or bodies, that A averages over
    z = Member(real)
    volume = Member(real)
    solid_fraction = Member(real)
    clusters = Member(whole)
    backbone = Member(whole)
    backbone_share = Member(real)
    spans = Member(flags)
    periodic = Member(flags)  # after windows and terminals have opened axes
    window_lo = Member(vector)
    window_hi = Member(vector)
    plate_conductance = Member(real)  # between plates, walls or electrodes; else NaN
    voltage = Member(real)
    iterations = Member(whole)

    def __init__(self, struct: CondnetResult) -> None:
        self._numbers = CondnetResult.from_buffer_copy(struct)  # its pointers are not to be used
        self.boundary = decode(struct.boundary)
        self.solver = decode(struct.solver)
        self.why_zero = decode(struct.why_zero)  # if K is 0 along some axis; else empty
        self.sample = decode(struct.sample)  # if a bed inside its periodic box was measured
        self.warnings = tuple(
            Doubt(WarningKind(struct.warning_kind[k]), decode(struct.warning_text[k]))
            for k in range(struct.warning_count)
        )
        self._arrays: Arrays | Callable[[], Arrays] | None = None

    def _detail(self) -> Arrays:
        arrays = self._arrays
        if arrays is None:
            raise Gone(
                "this result has no particles and contacts: its evaluation failed, or it was "
                "made with detail=False, or copied after its Evaluator had gone on"
            )
        if callable(arrays):
            arrays = self._arrays = arrays()
        return arrays

    @property
    def particles(self) -> Particles:
        return self._detail().particles

    @property
    def contacts(self) -> Contacts:
        return self._detail().contacts

    def explain(self) -> str:
        """`why_zero`, and how near the frame is to conducting."""
        return self._detail().why_zero if self.why_zero else ""

    def matrix(self) -> Any:
        """The network as a symmetric SciPy CSR matrix: the conductance between rows i and j.

        Parallel branches add up. Those to a wall, or from a particle to itself, are left out.
        """
        import scipy.sparse

        first, second = self.contacts.indices.T
        kept = (second >= 0) & (first != second)
        entries = (self.contacts.conductance[kept], (first[kept], second[kept]))
        half = scipy.sparse.csr_matrix(entries, shape=(len(self.particles),) * 2)
        return (half + half.T).tocsr()

    def __getstate__(self) -> dict[str, Any]:
        try:
            arrays = self._detail()
        except Gone:
            arrays = None
        known = {name: getattr(self, name) for name in MEMBERS}
        return {**vars(self), **known, "_numbers": None, "_arrays": arrays}

    def _title(self) -> str:
        counts = f"{self.particle_count} particles, {self.contact_count} contacts"
        return f"condnet result of step {self.step}: {counts}"

    def _facts(self) -> list[tuple[str, str]]:
        spans = " ".join(axis for axis, flag in zip("xyz", self.spans, strict=False) if flag)
        facts = [("scalar", f"{self.scalar:.7g}"), ("z", f"{self.z:.5g}")]
        facts += [("solid_fraction", f"{self.solid_fraction:.5g}"), ("spans", spans or "none")]
        if not np.isnan(self.plate_conductance):
            facts.append(("plate_conductance", f"{self.plate_conductance:.7g}"))
        facts += [("boundary", self.boundary), ("error", f"{self.error:.2g}")]
        facts += [("sample", self.sample)] * bool(self.sample)
        facts += [("why_zero", self.why_zero)] * bool(self.why_zero)
        return facts + [("warning", doubt.text) for doubt in self.warnings]

    def __repr__(self) -> str:
        lines = [self._title()]
        for name, tensor in (("K", self.K), ("A", self.A)):
            for k, row in enumerate(tensor):
                lines.append(f"  {'' if k else name:2}" + "".join(f"{x + 0.0:15.7g}" for x in row))
        return "\n".join(lines + [f"  {name:19}{text}" for name, text in self._facts()])

    def _repr_html_(self) -> str:
        rows = []
        for name, tensor in (("K", self.K), ("A", self.A)):
            for k, row in enumerate(tensor):
                head = "" if k else f'<th rowspan="{self.dim}">{name}</th>'
                rows.append(head + "".join(f"<td>{x + 0.0:.7g}</td>" for x in row))
        wide = f'<td colspan="{self.dim}" style="text-align: left">'
        rows += [f"<th>{name}</th>{wide}{html.escape(text)}</td>" for name, text in self._facts()]
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<table><caption>{self._title()}</caption>{body}</table>"


MEMBERS = [name for name, value in vars(Result).items() if isinstance(value, Member)]
