"""Pieces of LAMMPS inputs for the tests of the plugin, and readers for what they print."""

import itertools
import math
import random
from pathlib import Path

import numpy as np
import pytest
import support

VECTOR_SIZE = 40
TENSORS = ("K", "A", "Klat", "Kaff")

# Two results that are each within the default tolerance of the exact one.
TOL = 2e-6

SHEAR = "fix shear all deform 1 xy erate 1 remap x\n"
DUMP_COLUMNS = "id type x y z radius"


def write_packing(path="packing.data", cells=4, dim=3, tilt=0.0, seed=1, filled=0.9):
    """A disordered crystal with vacancies, two types and slight overlaps; returns its side."""
    chance = random.Random(seed)
    if dim == 3:
        edge, basis = math.sqrt(2), [(0, 0, 0), (0.5, 0.5, 0), (0.5, 0, 0.5), (0, 0.5, 0.5)]
    else:
        edge, basis = 0.98, [(0, 0)]
    side, lines = cells * edge, []
    for cell in itertools.product(range(cells), repeat=dim):
        for site in basis:
            if chance.random() < filled:
                at = [
                    (c + s + 0.25) * edge + chance.uniform(-0.04, 0.04)
                    for c, s in zip(cell, site, strict=True)
                ]
                x, y, z = [*at, 0.0][:3]
                kind, diameter = chance.choice((1, 2)), chance.uniform(0.95, 1.08)
                lines.append(f"{len(lines) + 1} {kind} {diameter} 2 {x + tilt * y} {y} {z}")
    depth = f"0 {side}" if dim == 3 else "-0.5 0.5"
    Path(path).write_text(
        f"packing\n\n{len(lines)} atoms\n2 atom types\n0 {side} xlo xhi\n0 {side} ylo yhi\n"
        f"{depth} zlo zhi\n{tilt * side} 0 0 xy xz yz\n\nAtoms # sphere\n\n"
        + "\n".join(lines)
        + "\n"
    )
    return side


def still(boundary="p p p", dim=3, path="packing.data"):
    """Reads the packing, with no pair style and no integrator."""
    return (
        f"dimension {dim}\nboundary {boundary}\natom_style sphere\natom_modify map array sort 0 0\n"
        f"read_data {path}\n"
    )


def moving(dim=3):
    """Reads the packing and lets it move; atoms are sorted often, to upset stored orders."""
    return (
        "newton off\n"
        + still(dim=dim)
        + "atom_modify sort 7 0.7\ncomm_modify vel yes\nneighbor 0.1 bin\nneigh_modify delay 0\n"
        "pair_style gran/hooke 1000 0 20 0 0 1\npair_coeff * *\ntimestep 0.004\n"
        "fix move all nve/sphere\n" + ("fix flat all enforce2d\n" if dim == 2 else "")
    )


def dump(name, every, columns=DUMP_COLUMNS, group="all"):
    """A dump at full precision, into the file NAME.dump."""
    return (
        f"dump {name} {group} custom {every} {name}.dump {columns}\n"
        f"dump_modify {name} format float %.17g sort id\n"
    )


def write_dump(name, columns=DUMP_COLUMNS, group="all"):
    return f"write_dump {group} custom {name}.dump {columns} modify format float %.17g sort id\n"


def read_dump(name):
    """A dict from step to the array of a dump's rows."""
    frames = {}
    for frame in Path(f"{name}.dump").read_text().split("ITEM: TIMESTEP\n")[1:]:
        rows = frame.split("ITEM: ATOMS")[1].splitlines()[1:]
        frames[int(frame.split()[0])] = np.array([row.split() for row in rows], dtype=float)
    return frames


def show(tag, *formulas):
    """Prints the values of formulas, for `shown`."""
    return f'print "@{tag} ' + " ".join(f"$({formula})" for formula in formulas) + '"\n'


def show_vector(tag, source):
    """Prints the scalar and the vector, so that entry i has the index i."""
    return show(tag, source, *(f"{source}[{i + 1}]" for i in range(VECTOR_SIZE)))


def shown(result):
    """A dict from tag to the values last printed with it."""
    lines = [line.split() for line in result.stdout.splitlines() if line.startswith("@")]
    return {words[0][1:]: [float(word) for word in words[1:]] for words in lines}


def thermo(result):
    """The rows of all thermo tables, each a dict."""
    rows, header = [], None
    for words in map(str.split, result.stdout.splitlines()):
        if words[:1] == ["Step"]:
            header = words
        elif words[:2] == ["Loop", "time"]:
            header = None
        elif header and len(words) == len(header) and words[0].isdigit():
            rows.append(dict(zip(header, map(float, words), strict=True)))
    return rows


def steps(path):
    return [int(row["step"]) for row in support.read_csv(path)]


def assert_same_row(row, expected):
    """Two CSV rows have the same counts, and the same tensors within the tolerance."""
    for name in ("particles", "contacts", "sampled", "spans_x", "spans_y", "spans_z"):
        assert row[name] == expected[name], (name, row["step"])
    assert row["volume"] == pytest.approx(expected["volume"], rel=1e-12)
    for name in TENSORS:
        wanted = support.tensor(expected, name)
        size = max((abs(value) for value in wanted if not math.isnan(value)), default=0)
        close = pytest.approx(wanted, abs=size * (TOL if name == "K" else 1e-10), nan_ok=True)
        assert support.tensor(row, name) == close, (name, row["step"])


def assert_same_series(rows, expected):
    assert [row["step"] for row in rows] == [row["step"] for row in expected]
    assert rows
    for row, wanted in zip(rows, expected, strict=True):
        assert_same_row(row, wanted)


def error_of(result):
    """The one error message of a failed LAMMPS."""
    errors = [line for line in (result.stdout + result.stderr).splitlines() if "ERROR" in line]
    assert len(errors) == 1, result.stdout + result.stderr
    assert "Segmentation" not in result.stderr
    return errors[0]


def warnings_of(result):
    return [line for line in result.stdout.splitlines() if "WARNING" in line and "condnet" in line]


class Host:
    """A LAMMPS that has the styles: condnet-lmp, or the one from PyPI with the plugin."""

    def __init__(self, name):
        self.name = name
        self.plugin = support.need_pypi_host() if name == "pypi" else None

    def __call__(self, script, *words, ranks=None, env=None, **options):
        if not self.plugin:
            return support.lammps(script, *words, ranks=ranks, env=env, **options)
        env = {"LAMMPS_PLUGIN_PATH": self.plugin.parent, **(env or {})}
        return stock_lammps(script, *words, ranks=ranks, env=env, **options)

    def version(self):
        """Its date, as in 20210929."""
        return int(self('print "date $(version)"\n').stdout.split("\ndate ")[1].split()[0])


def stock_lammps(script, *words, ranks=None, **options):
    """Runs the lmp from PyPI."""
    if isinstance(script, str):
        Path("in.test").write_text(script)
        script = "in.test"
    return in_pypi("lmp", "-in", script, "-log", "none", *words, ranks=ranks, **options)


def in_pypi(program, *words, ranks=None, env=None, **options):
    """Runs a program of the virtual environment, under its own mpiexec if `ranks` is given."""
    folder = support.PYPI_VENV / "bin"
    # The wheel's Python module does not find its own MPICH.
    env = {"LD_LIBRARY_PATH": support.PYPI_VENV / "lib", "UCX_TLS": "self,sm", **(env or {})}
    if ranks:
        options["launcher"] = folder / "mpiexec"
        return support.mpirun(ranks, folder / program, *words, env=env, **options)
    return support.run(folder / program, *words, env=env, **options)


# Runs a test, whose argument is `host`, in both.
both_hosts = pytest.mark.parametrize("host", ["condnet-lmp", "pypi"], indirect=True)
