"""condnet generate: its files, their K, and the LAMMPS inputs that call it."""

import json
import math
import os
import resource
from pathlib import Path

import pytest
import support
from support import analyze, condnet, tensor

ODD_NAME = "a 'b' \"c\" & <d> $(e) `f`"


def k_of(*words):
    (row,) = analyze(*words, "--tol", "1e-10")
    return tensor(row, "K")


@pytest.mark.parametrize(("dim", "z", "k"), [(2, 6, math.sqrt(3)), (3, 12, 2 * math.sqrt(2))])
def test_without_noise_a_dense_packing_is_the_crystal(dim, z, k):
    condnet("generate", "dense", "--dim", dim, "--noise", 0, "--overlap", 0, "-o", "p.dump")
    (row,) = analyze("p.dump")
    assert (row["particles"], row["z"]) == (400, pytest.approx(z))
    assert tensor(row, "K") == pytest.approx([k, k, k if dim == 3 else 0, 0, 0, 0], abs=1e-6)


def test_shear_acts_on_x():
    """This shear makes a rectangular lattice, 1 by 0.866, whose particles touch along y alone."""
    shear = 1 / math.sqrt(3)
    condnet("generate", "dense", "--shear", shear, "--noise", 0, "--overlap", 0, "-o", "p.dump")
    assert k_of("p.dump") == pytest.approx([0, math.sqrt(3) / 2, 0, 0, 0, 0], abs=1e-9)


@pytest.mark.parametrize(
    "options",
    [
        "--shear 0.4",
        "--shear -2.3 --n 397",
        "--F 1 0.1 0.2 1.05",
        "--dim 3 --F 1 0.1 -0.05 0 1 0.1 0 0 1",
        "--periodic no --n 900",
    ],
)
def test_dump_and_data_file_give_the_same_k(options):
    condnet("generate", "dense", *options.split(), "-o", "p.dump", "-o", "p.data")
    k = k_of("p.dump")
    assert min(k[:2]) > 0.01
    assert k_of("p.data") == pytest.approx(k, abs=1e-8)


def test_a_whole_number_of_rows_of_shear_changes_no_k():
    for name, shear in (("a.dump", 0.1), ("b.dump", 0.1 + 4 / math.sqrt(3))):
        condnet("generate", "dense", "--shear", shear, "--noise", 0, "-o", name)
    assert k_of("b.dump") == pytest.approx(k_of("a.dump"), abs=1e-8)


@pytest.mark.parametrize("dim", [2, 3])
def test_an_aggregate_is_the_same_in_every_format(dim):
    support.need_backend("vtk")
    names = [f"{ODD_NAME}/p.{extension}" for extension in ("dump", "data", "csv", "vtp")]
    outputs = [word for name in names for word in ("-o", name)]
    done = condnet("generate", "aggregate", "--n", 1500, "--dim", dim, *outputs)
    assert "box-counting dimension" in done.stdout and "over boxes of 2 to" in done.stdout
    window = [word for axis in "xyz"[:dim] for word in ("--window", axis, -6, 6)]
    (whole,) = analyze(names[0], "--window", "box")
    assert whole["particles"] == 1500 and whole["contacts"] >= 1499
    for name in names[1:]:
        assert k_of(name, *window) == pytest.approx(k_of(names[0], *window), abs=1e-8)


@pytest.mark.parametrize("algorithm", ["dense", "aggregate"])
def test_the_seed_alone_decides_the_packing(algorithm):
    def dump(seed, threads):
        words = ("generate", algorithm, "--n", 300, "--seed", seed, "-o", "-")
        return condnet(*words, env={"OMP_NUM_THREADS": threads}).stdout

    assert dump(5, 1).startswith("ITEM: TIMESTEP")
    assert dump(5, 1) == dump(5, 3) != dump(6, 1)


def test_reports():
    done = condnet("generate", "aggregate", "--b22", 1.9, "--json", "-o", "p.dump")
    report = json.loads(done.stdout)
    assert (report["particles"], report["smallest_box"], report["largest_box"]) == (5000, 2, 32)
    assert 1.7 < report["box_dimension"] < 2
    (row,) = analyze("p.dump")
    assert row["Ayy"] > 1.05 * row["Axx"]
    assert "under 8 diameters" in condnet("generate", "aggregate", "--n", 9, "-o", "p.csv").stdout
    assert "left empty: 1" in condnet("generate", "dense", "--n", 399, "-o", "p.csv").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "dense or aggregate"),
        ("dense", "-o packing.dump"),
        ("dense -o", "FILE is missing"),
        ("dense --b22 2 -o p.dump", "only 'generate aggregate'"),
        ("dense -o p.txt", ".dump"),
        ("dense" + " -o p.csv" * 9, "at most 8"),
        ("dense --sheer 1 -o p.dump", "did you mean"),
        ("dense --F 1 1 1 1 -o p.dump", "singular"),
        ("aggregate --b22 -1 -o p.dump", "does not contract"),
        ("aggregate --n 1000 --side 20 -o p.dump", "do not fit"),
    ],
)
def test_bad_usage_writes_nothing(words, message):
    assert message in condnet("generate", *words.split(), status=2).stderr
    assert not os.listdir()


def test_a_failed_write_keeps_the_old_file():
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    condnet("generate", "dense", "-o", "p.dump")
    old = Path("p.dump").read_text()
    done = condnet("generate", "dense", "--n", 20000, "-o", "p.dump", status=1, preexec_fn=limit)
    assert "p.dump" in done.stderr and "too large" in done.stderr
    assert os.listdir() == ["p.dump"] and Path("p.dump").read_text() == old
    assert "p.dump/q.dump" in condnet("generate", "dense", "-o", "p.dump/q.dump", status=1).stderr


def variables(**values):
    return [word for pair in values.items() for word in ("-var", *pair)]


EXAMPLES = [
    ("dense", {"n": 144, "shear": 0.45, "seed": 3}, None),
    ("dense", {"n": 108, "dim": 3, "shear": 0.1}, 2),
    ("aggregate", {"n": 800, "b22": 1.2, "seed": 2}, 2),
    ("aggregate", {"n": 800, "b22": 1.2, "dim": 3, "brownian": 0.1}, None),
]


def check_example(algorithm, values):
    (row,) = support.read_csv(f"results/{algorithm}.csv")
    assert Path(f"results/{algorithm}_contacts.pvd").exists()
    assert not list(Path().glob("*.data"))
    options = [word for name, value in values.items() for word in (f"--{name}", value)]
    condnet("generate", algorithm, *options, "-o", "p.dump")
    assert row["particles"] == values["n"] and row["Kyy"] > 0
    assert tensor(row, "K") == pytest.approx(k_of("p.dump"), abs=1e-5)


@pytest.mark.parametrize(("algorithm", "values", "ranks"), EXAMPLES)
def test_the_lammps_inputs(algorithm, values, ranks):
    script = support.EXAMPLES / f"in.{algorithm}"
    support.lammps(script, *variables(out="results", **values), ranks=ranks)
    check_example(algorithm, values)


@pytest.mark.parametrize("algorithm", ["dense", "aggregate"])
def test_a_lammps_input_stops_if_the_generator_fails(algorithm):
    script = support.EXAMPLES / f"in.{algorithm}"
    support.lammps(script, *variables(n=200))
    done = support.lammps(script, *variables(n=200, condnet="./absent"), status="failure")
    assert "Cannot open" in done.stdout


@pytest.mark.parametrize(("algorithm", "values", "ranks"), EXAMPLES[1:3])
def test_the_lammps_inputs_with_the_plugin(algorithm, values, ranks):
    plugins = {"LAMMPS_PLUGIN_PATH": support.need_pypi_host().parent, **support.NO_LEAK_CHECK}
    words = variables(out="results", condnet=support.CONDNET, **values)
    programs = support.PYPI_VENV / "bin"
    command = (programs / "lmp", "-in", support.EXAMPLES / f"in.{algorithm}", *words)
    support.mpirun(ranks, *command, launcher=programs / "mpiexec", env=plugins)
    check_example(algorithm, values)
