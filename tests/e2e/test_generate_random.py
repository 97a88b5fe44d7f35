"""condnet generate random, checked on the files that it writes."""

import itertools
import json
import math
import statistics
from pathlib import Path

import numpy as np
import pytest
import python_support
import support
from support import analyze, condnet, tensor


def generate(options, *more, name="p.dump"):
    words = ("generate", "random", *options.split(), *more, "-o", name, "--json")
    return json.loads(condnet(*words).stdout)


def refusal(options, *more, status=2):
    done = condnet("generate", "random", *options.split(), *more, "-o", "p.dump", status=status)
    assert not Path("p.dump").exists()
    return done.stderr


def read_dump():
    lines = Path("p.dump").read_text().splitlines()
    columns = dict(zip(lines[8].split()[2:], np.loadtxt(lines[9:]).T, strict=True))
    return float(lines[5].split()[1]), columns


def stack(columns, names):
    return np.column_stack([columns[name] for name in names.split()])


def own_axes(columns):
    """Item [p, k] is axis k of particle p."""
    w, v = columns["quatw"][:, None, None], stack(columns, "quati quatj quatk")[:, None]
    twice = 2 * np.cross(v, np.eye(3))
    return np.eye(3) + w * twice + np.cross(v, twice)


def sampled_porosity(dim=3):
    side, columns = read_dump()
    cells = 30 if dim == 3 else 160
    points = np.zeros((cells**dim, 3))
    grid = np.array(list(itertools.product(range(cells), repeat=dim)))
    points[:, :dim] = (grid + np.random.default_rng(1).random(grid.shape)) * side / cells
    axes = own_axes(columns) if "quatw" in columns else None
    for p, centre in enumerate(stack(columns, "x y z")):
        own = points - centre
        own -= side * np.round(own / side)
        own = own if axes is None else own @ axes[p].T
        if "semix" in columns and columns["semix"][p] > 0:
            own /= [columns[name][p] for name in ("semix", "semiy", "semiz")]
        else:
            half = columns["length"][p] / 2 if "length" in columns else 0
            own[:, 0] -= own[:, 0].clip(-half, half)
            own /= columns["radius"][p]
        points = points[np.einsum("ij,ij->i", own, own) > 1]
    return len(points) / cells**dim


def test_equal_spheres_are_just_jammed():
    report = generate("--n 1000")
    side, columns = read_dump()
    assert set(columns["radius"]) == {0.5}
    assert 1000 * math.pi / 6 / side**3 == pytest.approx(0.637, abs=0.005)
    done = condnet("analyze", "p.dump")
    assert done.stderr == ""
    (row,) = analyze("p.dump")
    assert row["z"] == pytest.approx(6, abs=0.2) == report["coordination"]


def test_the_seed_decides():
    for name, seed in (("a.dump", 5), ("b.dump", 5), ("c.dump", 6)):
        generate(f"--n 30 --seed {seed}", name=name)
    assert Path("a.dump").read_text() == Path("b.dump").read_text() != Path("c.dump").read_text()


@pytest.mark.parametrize(
    ("options", "porosity"),
    [
        ("--n 150", 0.1),
        ("--n 150", 0.55),
        ("--n 200 --lognormal 1e-5 1.3", 0.3),
        ("--n 200 --dim 2 --lognormal 1 1.3", 0.08),
        ("--n 60 --aspect 0.25 --align", 0.25),
        ("--n 100 --aspect 3", 0.25),
        ("--n 100 --aspect 0.4 --dim 2", 0.25),
        ("--n 100 --aspect 3 --dim 2", 0.1),
    ],
)
def test_the_porosity_counts_overlaps_once_and_the_packing_conducts(options, porosity):
    report = generate(options, "--porosity", porosity)
    assert report["porosity"] == pytest.approx(porosity, abs=3e-4)
    assert sampled_porosity(report["dim"]) == pytest.approx(porosity, abs=0.005)
    (row,) = analyze("p.dump")
    assert row["z"] == pytest.approx(report["coordination"], abs=0.03)
    assert min(tensor(row, "K")[: report["dim"]]) > 0


def test_aligned_flakes_lie_flat_and_keep_their_volume():
    generate("--n 60 --aspect 0.25 --align y 0.7 --diameter 2")
    _, columns = read_dump()
    half = stack(columns, "semix semiy semiz")
    assert half == pytest.approx(np.tile([1, 1, 0.25], (60, 1)) * 4 ** (1 / 3))
    assert np.mean(1.5 * own_axes(columns)[:, 2, 1] ** 2 - 0.5) == pytest.approx(0.7, abs=0.01)


@pytest.mark.parametrize(
    ("options", "names"),
    [
        ("--shares 1,1 --diameter 2 0.7", ["p.data"]),
        ("--shares 1,1 --aspect 2 0.5", ["p.data", "p.csv"]),
        ("--dim 2 --aspect 0.5", ["p.data"]),
        ("--shares 1,1,1 --aspect 2 0.5 --aspect 3 2", ["p.csv"]),
    ],
)
def test_every_format_holds_the_types_and_shapes(options, names):
    generate(
        "--n 40 --porosity 0.12" if "dim" in options else "--n 40 --porosity 0.25",
        *options.split(),
        *(word for name in names for word in ("-o", name)),
    )
    law = ("--material", 2, 5) if "shares" in options else ()
    k = tensor(analyze("p.dump", *law)[0], "K")
    box = ("--box", *(0, read_dump()[0]) * 3, "--periodic", "xyz")
    for name in names:
        (row,) = analyze(name, *law, *(box if name.endswith("csv") else ()))
        assert tensor(row, "K") == pytest.approx(k, rel=1e-4, abs=1e-5)


def test_lammps_reads_the_flakes():
    generate("--n 20 --aspect 0.5 --shares 1,1 -o p.data")
    assert "20 ellipsoids" in support.lammps("atom_style ellipsoid\nread_data p.data\n").stdout


def test_python_gives_the_same_packing_and_its_progress():
    Path("my sizes.csv").write_text("size [mm],passing\n1,0\n2,100\n")
    report = generate("--n 30 --shares 2,1 --aspect 2 0.5 --align --sizes 1", "my sizes.csv")
    keywords = {"n": 30, "shares": (2, 1), "aspect": {2: 0.5}, "sizes": {1: Path("my sizes.csv")}}
    shares = []
    frame = python_support.condnet.generate(
        "random", align=True, progress=shares.append, **keywords
    )
    _, columns = read_dump()
    assert (frame.positions == stack(columns, "x y z")).all()
    assert (frame.semi_axes == stack(columns, "semix semiy semiz")).all()
    assert (frame.types == columns["type"]).all()
    assert frame.generation.length_unit == report["length_unit"] == 1e-3
    assert len(shares) == report["steps"] and shares == sorted(shares) and shares[-1] <= 1
    with pytest.raises(ZeroDivisionError):
        python_support.condnet.generate("random", n=5, progress=lambda share: 1 / 0)


def test_shapes_and_spheres_replace_each_other():
    for number, options in enumerate(("--aspect 2", "--shares 1,1 --seed 2", "--aspect 0.5")):
        generate("--n 10 -o p.csv " + options)
        assert len(list(Path().glob("*.old.*"))) == 2 * number


def test_types_have_their_shares_and_sizes():
    generate("--n 400 --shares 70,30 --lognormal 1 10 1.2 --diameter 2 6 --porosity 0.3")
    _, columns = read_dump()
    first, volume = columns["type"] == 1, columns["radius"] ** 3
    assert volume[first].sum() / volume.sum() == pytest.approx(0.7, abs=0.005)
    assert set(columns["radius"][~first]) == {3}
    logs, weights = np.log(2 * columns["radius"][first]), volume[first]
    mean = np.average(logs, weights=weights)
    spread = np.average((logs - mean) ** 2, weights=weights) ** 0.5
    assert np.exp([mean, spread]) == pytest.approx([10, 1.2], rel=0.005)


def test_dust_is_not_left_inside_large_particles():
    generate("--n 300 --dim 2 --shares 1,3e-5 --diameter 1 1000 --diameter 2 1")
    side, columns = read_dump()
    centres, large = stack(columns, "x y z"), columns["type"] == 1
    branch = centres[large, None] - centres[~large]
    branch -= side * np.round(branch / side)
    overlap = 500.5 - np.linalg.norm(branch, axis=2)
    assert overlap.max() < 0.05


EDGES = [5 * 4 ** (k / 16) for k in range(17)]
CURVE = statistics.NormalDist(math.log(10), math.log(1.2))
PASSING = [100 * CURVE.cdf(math.log(edge)) for edge in EDGES]
CLASSES = [
    (lo, hi, b - a) for (lo, a), (hi, b) in itertools.pairwise(zip(EDGES, PASSING, strict=True))
]
POINTS = list(zip(EDGES, PASSING, strict=True))


def table(header, rows, separator=","):
    lines = (separator.join(v if isinstance(v, str) else f"{v:.5f}" for v in row) for row in rows)
    return header + "\n" + "\n".join(lines) + "\n"


TABLES = {
    "passing": table("Size (µm),Cumulative % passing", POINTS),
    "bare": table("", POINTS, " "),
    "blanks": table("Size (um)  Passing (%)", POINTS, "  "),
    "retained": table("d_um,cumulative retained", [(d, 1 - p / 100) for d, p in POINTS[::-1]]),
    "german": table("Probe 7;1.2.2026\n\nx;Q3\nµm;%", POINTS, ";").replace(".", ","),
    "sieves": table(
        "Mesh,Opening (um),Retained (g)",
        [(str(100 + 9 * k), lo, 3 * v) for k, (lo, _, v) in enumerate(CLASSES[::-1])]
        + [("-", "Pan", 0), ("Total", "", 300)],
    ),
    "middles": table("Diameter [um],Volume [%]", [((a * b) ** 0.5, v) for a, b, v in CLASSES]),
    "last edge": table("Size,Volume", [(a, v) for a, _, v in CLASSES] + [(20, "")]),
    "both edges": table("From,To,Share", CLASSES),
    "ranges": table("Class,Share", [(f"{a:.3f}-{b:.3f} um", v) for a, b, v in CLASSES]),
    "numbers": table("From,To,Count", [(a, b, 1e5 * v / (a * b) ** 1.5) for a, b, v in CLASSES]),
    "density": table("From,To,q3 (%/um)", [(a, b, v / (b - a)) for a, b, v in CLASSES]),
    "two units": table(
        "Sieve,Passing", [(f"{d / 1000} mm" if d > 9 else f"{d} um", p) for d, p in POINTS]
    ),
    "along a row": table("", [("Sample", *EDGES), ("Powder 7", *PASSING)], "\t"),
}


@pytest.mark.parametrize("form", TABLES)
def test_every_form_of_a_table_gives_the_same_sizes(form):
    Path("sizes.csv").write_text(TABLES[form])
    report = generate("--n 200 --sizes sizes.csv --porosity 0.3")
    wanted = [math.exp(CURVE.inv_cdf(share)) for share in (0.1, 0.5, 0.9)]
    assert [report[name] for name in ("d10", "d50", "d90")] == pytest.approx(wanted, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message", "option", "d50"),
    [
        ("d,v\n4,10\n6,40\n9,40\n13.5,10\n", "--sizes-are", "--sizes-are around", 54**0.5),
        ("d,v\n4,5\n6,15\n9,50\n13,80\n", "cumulative or not", "--sizes-are passing", 9),
        ("d,a,b\n4,0,0\n6,50,9\n9,90,50\n13,100,100\n", "--size-columns", "--size-columns 1 3", 9),
    ],
)
def test_an_ambiguous_table_names_the_option_that_settles_it(text, message, option, d50):
    Path("sizes.csv").write_text(text)
    assert message in refusal("--sizes sizes.csv", status=1)
    report = generate("--n 300 --sizes sizes.csv --porosity 0.25 " + option)
    assert report["d50"] == pytest.approx(d50, rel=0.01)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("size,passing\n4,0\n6,50\n9,40\n13,100\n", "sizes.csv:4: column 2 falls"),
        ("size,passing\n4,0\n6,x\n9,40\n13,100\n", "sizes.csv:3: column 2 must hold an amount"),
        ("size,passing\n4,0\n9,30\n6,40\n13,100\n", "sizes.csv:4: column 1 is out of order"),
        ("size,passing\nn/a,0\n6,5\n9,40\n13,100\n", "sizes.csv:2: column 1 must hold a size"),
        ("size,passing\n4,0\n6,5\n9,90\n,100\n", "sizes.csv:5: column 1 must hold a size"),
        ("size,passing\n4,0\n6,20\n9,40\n", "over a quarter"),
        ("mesh,passing\n20,100\n40,50\n60,0\n", "mesh numbers"),
        ("nothing\n", "no table of sizes"),
    ],
)
def test_a_faulty_table_is_refused(text, message):
    Path("sizes.csv").write_text(text)
    assert message in refusal("--sizes sizes.csv", status=1)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--porosity 30", "a fraction"),
        ("--lognormal 10 0.4", "GSD"),
        ("--lognormal 10 3 --n 100", "too few"),
        ("--shares 1,1e-15 --diameter 1 1e5 --diameter 2 1", "the limit is 1000:"),
        ("--diameter 2 1", "--shares"),
        ("--shares 1,,2", "SHARES"),
        ("--align", "--aspect"),
        ("--aspect 2 --align z --dim 2", "not z"),
        ("--aspect 2 -o p.data", "cannot hold fibres"),
        ("--shear 1", "only 'generate dense'"),
    ],
)
def test_refusals(options, message):
    assert message in refusal(options)
