"""One small packing, and the ways in which other programs write it."""

import itertools
import math
import random
import struct
from pathlib import Path

import pytest
import support

SIDE = 5
WINDOW = [word for axis in "xyz" for word in ("--window", axis, 0.9, 4.1)]
PERIODIC = ["--box", *[0, SIDE] * 3, "--periodic", "xyz"]


def packing(dim=3, seed=1):
    """Rows of x, y, z and radius on a jittered grid, in multiples of 1/256: exact in any format."""
    rng = random.Random(seed)
    rows = []
    for site in itertools.product(range(SIDE), repeat=dim):
        centre = [index + rng.randint(104, 152) / 256 for index in site]
        rows.append((*[*centre, 0.0][:3], rng.randint(124, 152) / 256))
    return rows


BALLS = packing()
DISCS = packing(dim=2)


def write(name, content):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


def lines(template, rows=BALLS):
    """A line for each particle. The template has i (from 1), x, y, z, r and d."""
    return "".join(
        template.format(i=i, x=x, y=y, z=z, r=r, d=2 * r) + "\n"
        for i, (x, y, z, r) in enumerate(rows, 1)
    )


def dump(rows=BALLS, step=0, flags="pp pp pp", names="id type x y z radius", template=None):
    return (
        f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ATOMS\n{len(rows)}\nITEM: BOX BOUNDS {flags}\n"
        + f"0 {SIDE}\n" * 3
        + f"ITEM: ATOMS {names}\n"
        + lines(template or "{i} 1 {x} {y} {z} {r}", rows)
    )


def data(hint=" # sphere", template="{i} 1 {d} 2500 {x} {y} {z}", sections=""):
    box = "".join(f"0 {SIDE} {a}lo {a}hi\n" for a in "xyz")
    return f"Bed\n\n{len(BALLS)} atoms\n1 atom types\n{box}\n{sections}Atoms{hint}\n\n" + lines(
        template
    )


def mercury(time=0, rows=BALLS):
    header = f"{len(rows)} {time} 0 0 0 {SIDE} {SIDE} {SIDE} \n"
    return header + lines("{x} {y} {z} 0 0 0 {r} 0 0 0 0 0 0 0", rows)


def xyzd(scale=1):
    return b"".join(struct.pack("<4d", x, y, z, 2 * r * scale) for x, y, z, r in BALLS)


def table(rows=BALLS):
    return "id,x,y,z,radius\n" + lines("{i},{x},{y},{z},{r}", rows)


def touching(rows=BALLS):
    """The pairs of ids that touch in the periodic box."""

    def distance(a, b):
        return math.hypot(*(math.remainder(a[k] - b[k], SIDE) for k in range(3)))

    numbered = itertools.combinations(enumerate(rows, 1), 2)
    return [(i, j) for (i, a), (j, b) in numbered if distance(a, b) <= (a[3] + b[3]) * (1 + 1e-9)]


def analyze(*words, **options):
    """The CSV rows under a law that depends on every radius and position."""
    return support.analyze(*words, "--law", "hertz", 1, "--tol", 1e-10, **options)


def assert_same(row, expected, tolerance=1e-9):
    for name in ("particles", "contacts", "sampled", "dim"):
        assert row[name] == expected[name], name
    assert expected["K"] > 0
    for name in ("K", "A"):
        wanted = support.tensor(expected, name)
        scale = tolerance * max(value for value in wanted if value == value)
        assert support.tensor(row, name) == pytest.approx(wanted, abs=scale, nan_ok=True)


def refusal(*words, status=1, **options):
    """The one error message of a run that must fail."""
    run = support.condnet("analyze", *words, status=status, **options)
    (message,) = [line for line in run.stderr.splitlines() if line.startswith("condnet: error: ")]
    return message
