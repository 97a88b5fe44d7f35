"""What touches within the digits of a file touches, and what is plainly apart does not."""

import itertools
import math
import struct

import pytest
import support
from particle_files import write

CELLS = 5
EDGE = 1.3 * math.pi / 3
RADIUS = EDGE * math.sqrt(3) / 4
SIDE = CELLS * EDGE
BCC = [
    [(index + half) * EDGE for index in site]
    for site in itertools.product(range(CELLS), repeat=3)
    for half in (0, 0.5)
]
BOX = ["--box", *[0, repr(SIDE)] * 3, "--periodic", "xyz"]


def single(value):
    return struct.unpack("f", struct.pack("f", value))[0]


def dump(show, centres=BCC, radius=RADIUS, side=SIDE, names="x y z", low=0.0):
    scale = side if names.startswith("xs") else 1
    return (
        f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{len(centres)}\nITEM: BOX BOUNDS pp pp pp\n"
        + f"{show(low)} {show(low + side)}\n" * 3
        + f"ITEM: ATOMS {names} radius\n"
        + "".join(
            " ".join(show(value) for value in (*((x + low) / scale for x in centre), radius)) + "\n"
            for centre in centres
        )
    )


def contacts(*words, **options):
    return [row["contacts"] for row in support.analyze(*words, **options)]


@pytest.mark.parametrize("ranks", [None, 2])
def test_a_crystal_touches_in_any_format_of_numbers(ranks):
    if ranks:
        support.need_backend("mpi")
    contents = {
        f"style{chr(97 + n)}": dump(style.format)
        for n, style in enumerate(["{:g}", "{:f}", "{:.4f}", "{:.3f}", "{:.4e}", "{:.8g}", "{!r}"])
    }
    contents["scaled"] = dump("{:g}".format, names="xs ys zs")
    contents["shifted"] = dump("{:g}".format, low=-103.7)
    contents["floats"] = dump(lambda value: repr(single(value)))
    contents["nine-digits"] = dump(lambda value: f"{single(value):.9g}")
    contents["floats-of-text"] = dump(lambda value: repr(single(float(f"{value:g}"))))
    names = [write(name, content) for name, content in contents.items()]
    assert contacts(*names, ranks=ranks) == [4 * len(BCC)] * len(names)
    assert contacts(names[0], "--rounding", 0, ranks=ranks) < [4 * len(BCC)]


def test_sizes_in_another_unit_or_scaled():
    rows = "".join(f"{x!r},{y!r},{z!r},{2000 * RADIUS * (1 - 2e-7):g}\n" for x, y, z in BCC)
    assert contacts(write("t", "x [mm],y [mm],z [mm],d [um]\n" + rows), *BOX) == [4 * len(BCC)]
    write("small", dump("{:g}".format, radius=RADIUS / 7))
    assert contacts("small", "--scale-radii", 7) == [4 * len(BCC)]


def test_what_is_apart_stays_apart():
    def cubic(spacing):
        return [[spacing * (i + 0.5) for i in site] for site in itertools.product(*[range(8)] * 3)]

    contents = {
        "short": dump("{:g}".format, cubic(1), 0.4995, 8),
        "padded": dump("{:.3f}".format, cubic(1), 0.499, 8),
        "nearly": dump("{:g}".format, cubic(1), 0.499999, 8),
        "regular": dump("{:g}".format, cubic(1.002), 0.5, 8.016),
        "six-digits": dump("{:g}".format, radius=RADIUS * (1 - 1e-4)),
        "full": dump(repr, radius=RADIUS * (1 - 1e-8)),
        "stray": dump("{:g}".format, [[765432.1, 1, 1], *BCC], RADIUS * 0.999).replace("pp", "ff"),
    }
    ring = [[(i + 0.5) * 13.72 / 9, 1, 1 + i / 7e6] for i in range(9)]
    contents["short-box"] = dump(repr, ring, 13.72 / 18 * (1 - 1e-7), 13.72)
    names = [write(name, content) for name, content in contents.items()]
    assert contacts(*names, "--dim", 3) == [0] * len(names)


def test_short_numbers_beside_full_positions_are_exact():
    """Each pair is 1e-8 apart: within the box, and across its faces."""
    names = []
    for side, radius in itertools.product((8, 13.72, 13.725, 13.72001), (0.5, 0.4375, 0.4000001)):
        step = 2 * radius + 1e-8
        starts = [(math.e, math.pi), (side - math.pi / 9, 2 * math.e)]
        centres = [[(x + i * step) % side, y, y] for x, y in starts for i in range(2)]
        names.append(write("d" + "x" * len(names), dump(repr, centres, radius, side)))
    assert contacts(*names) == [0] * len(names)
    assert contacts(*names, "--rounding", 2e-8) == [2] * len(names)
