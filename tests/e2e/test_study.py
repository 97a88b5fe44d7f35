"""condnet study: a small seeded one, and what interrupts it."""

import json
import os
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import support
from support import analyze, condnet, read_csv, tensor

SMALL = ("--dense", 51, "--aggregate", 6, "--aggregate-n", 500, "--seed", 4)
QUIET = (*SMALL, "--figures", "none")
DATA_FIGURES = ["trace", "deviator", "angle", "trace_error", "determinant_error"]
EXAMPLE_FIGURES = ["example_dense", "example_aggregate", "histogram"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    condnet("study", *QUIET, "--threads", 1, "-o", folder)
    return folder


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def matrix(row, name, dim=2):
    xx, yy, zz, xy, xz, yz = tensor(row, name)
    return np.array([[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]])[:dim, :dim]


def test_the_rows_cover_the_papers_ranges_and_respect_the_bound(study):
    rows = read_csv(study / "packings.csv")
    dense = [row for row in rows if row["algorithm"] == "dense"]
    aggregates = [row for row in rows if row["algorithm"] == "aggregate"]
    assert [row["parameter"] for row in dense] == [k / 100 for k in range(51)]
    assert [row["parameter"] for row in aggregates] == [1.0, 1.1, 1.3, 1.5, 1.7, 1.9]
    assert {row["particles"] for row in dense} == {400}
    assert all(row["contacts"] >= 499 for row in aggregates)
    for row in rows:
        for rule in ("", "cut_"):
            k = matrix(row, rule + "K")
            assert np.linalg.eigvalsh(k).min() > -1e-6
            assert np.linalg.eigvalsh(matrix(row, rule + "Kaff") - k).min() > -1e-6


def test_generate_and_analyze_reproduce_a_row(study):
    def window(inset):
        sides = {"x": 20, "y": 10 * 3**0.5}
        return [w for axis, side in sides.items() for w in ("--window", axis, inset, side - inset)]

    rows = read_csv(study / "packings.csv")
    recipes = {
        "dense": (["--periodic", "no", "--shear"], window(0.5), window(3**0.5)),
        "aggregate": (["--n", 500, "--b22"], ["--window", "histogram"], []),
    }
    for algorithm, (options, linear, cut) in recipes.items():
        row = [row for row in rows if row["algorithm"] == algorithm][-1]
        seed = int(row["seed"])
        condnet("generate", algorithm, *options, row["parameter"], "--seed", seed, "-o", "p.dump")
        for prefix, words in (
            ("", ["--boundary", "linear", *linear]),
            ("cut_", ["--boundary", "cut", *cut]),
        ):
            (again,) = analyze("p.dump", *words)
            for name in ("K", "A", "Klat", "Kaff"):
                assert tensor(row, prefix + name) == pytest.approx(tensor(again, name), abs=1e-5)


def expected_claims(rows, prefix, dim):
    """The paper's equations, from the rows' tensors."""
    k, a, bound = (np.array([matrix(r, prefix + n, dim) for r in rows]) for n in ("K", "A", "Kaff"))
    diameter = np.array([row["diameter"] for row in rows])
    density = np.array([row[prefix + "sampled"] / row[prefix + "volume"] for row in rows])
    z, trace = np.einsum("nii->n", a), np.einsum("nii->n", k)
    factor = np.array([np.trace(matrix(row, prefix + "Klat", dim)) for row in rows]) / z
    printed = density * diameter**2 / 4 * z
    a0 = a - z[:, None, None] * np.eye(dim) / dim
    size = np.linalg.norm(a0, axis=(1, 2))
    above, conducts = factor > 1e-12, trace > 0
    deviator = np.einsum("nij,nij->n", k, a0)[above] / (size * factor)[above]
    cosine = np.einsum("ni,ni->n", np.linalg.eigh(k)[1][..., -1], np.linalg.eigh(a)[1][..., -1])
    miss = abs(factor * z - trace)
    return {
        "trace": np.median((factor * z)[conducts] / trace[conducts] - 1),
        "lattice_bound": np.mean(factor * z >= trace),
        "deviator": deviator.sum() / size[above].sum(),
        "codirectional": np.median(np.degrees(np.arccos(abs(cosine[conducts])))),
        "trace_beats_printed": np.mean(miss < abs(printed - trace)),
        "trace_beats_bound": np.mean(miss < abs(np.einsum("nii->n", bound) - trace)),
        "kaff_is_bound": 1,
    }


@pytest.mark.parametrize("dim", [2, 3])
def test_the_claims_follow_from_the_rows(dim):
    words = ("--dense", 12, "--aggregate", 4, "--dense-n", 500, "--aggregate-n", 900, "--dim", dim)
    done = condnet("study", *words, "--figures", "none", "--json", "-o", "s")
    rows = read_csv("s/packings.csv")
    linear, cut = map(json.loads, done.stdout.splitlines())
    assert (linear["boundary"], cut["boundary"], cut["dim"]) == ("linear", "cut", dim)
    for table, prefix in ((linear, ""), (cut, "cut_")):
        for algorithm in ("dense", "aggregate"):
            own = [row for row in rows if row["algorithm"] == algorithm]
            for claim, value in expected_claims(own, prefix, dim).items():
                assert table[algorithm][claim]["value"] == pytest.approx(value, rel=1e-6), claim
            assert table[algorithm]["kaff_is_bound"]["holds"]


def test_every_figure_is_drawn_in_a_folder_of_any_name(study):
    support.need_program("gnuplot")
    folder = Path("a 'b' \"c\" & <d> `touch x` $(touch y)\n%s")
    shutil.copytree(study, folder)
    done = condnet("study", *SMALL, "--figures", "svg", "-o", folder)
    assert "57 of 57" in done.stderr and (folder / "cut_claims.md").read_text() in done.stdout
    assert os.listdir() == [folder.name]
    names = [f"{rule}_{name}" for rule in ("linear", "cut") for name in DATA_FIGURES]
    assert {path.stem for path in folder.glob("*.svg")} == {*names, *EXAMPLE_FIGURES}
    for name in ("linear_trace", "cut_trace_error", "example_dense", "histogram"):
        marks = [e.tag.split("}")[1] for e in ElementTree.parse(folder / f"{name}.svg").iter()]
        assert sum(map(marks.count, ("use", "polygon", "circle"))) >= 57, name


@pytest.mark.parametrize(
    ("extension", "start", "words"),
    [
        ("png", b"\x89PNG", "--dense 0 --aggregate 1 --aggregate-n 300 --dim 3"),
        ("pdf", b"%PDF", "--dense 1 --aggregate 0 --overlap 0"),
    ],
)
def test_one_packing_is_enough_for_the_figures(extension, start, words):
    support.need_program("gnuplot")
    condnet("study", *words.split(), "--boundary", "cut", "--figures", extension, "-o", "s")
    assert not list(Path("s").glob("linear*"))
    for name in DATA_FIGURES:
        assert Path(f"s/cut_{name}.{extension}").read_bytes().startswith(start)


def test_without_gnuplot_it_stops_before_any_work():
    done = condnet("study", "-o", "s", env={"PATH": "/nonexistent"}, status=1)
    assert "gnuplot-nox" in done.stderr and "--figures none" in done.stderr
    assert not os.listdir()


@pytest.mark.parametrize(("ranks", "threads"), [(None, 3), (2, 2), (3, 1)])
def test_any_number_of_workers_writes_the_same_bytes(study, ranks, threads):
    if ranks:
        support.need_backend("mpi")
    done = condnet("study", *QUIET, "--threads", threads, "-o", "s", ranks=ranks)
    assert contents("s") == contents(study)
    assert done.stdout.count("boundary cut") == 1


def test_an_error_on_rank_0_ends_all_ranks(study):
    support.need_backend("mpi")
    done = condnet("study", *QUIET, "--seed", 5, "-o", study, ranks=2, status="failure")
    assert done.stderr.count("--seed 4, not --seed 5") == 1


@pytest.mark.parametrize("kept", [0, 100, 5000])
def test_it_resumes_after_a_table_was_cut_off(study, kept):
    shutil.copytree(study, "s")
    os.truncate("s/packings.csv", kept)
    condnet("study", *QUIET, "-o", "s")
    assert contents("s") == contents(study)


def test_a_running_study_shows_progress_and_is_locked_and_a_kill_leaves_whole_rows():
    words = ["study", "--aggregate", "0", "--figures", "none", "-o", "s"]
    table = Path("s/packings.csv")
    screen, terminal = os.openpty()
    command = [support.CONDNET, *words]
    with subprocess.Popen(command, env=support.environment(), stderr=terminal) as process:
        os.close(terminal)
        try:
            shown = b""
            while b" left" not in shown:
                shown += os.read(screen, 100)
            assert b" packings, " in shown
            assert "another study is running" in condnet(*words, status=1).stderr
        finally:
            process.kill()
            os.close(screen)
    seeds = [row["seed"] for row in read_csv(table)]
    assert len(seeds) > 0 and seeds == [1e9 + k for k in range(len(seeds))]


def test_a_full_disk_is_reported_and_loses_no_row(study):
    shutil.copytree(study, "s")
    os.truncate("s/packings.csv", 0)

    done = condnet("study", *QUIET, "-o", "s", status=1, **support.full_disk(20000))
    assert "packings.csv" in done.stderr and "too large" in done.stderr
    kept = Path("s/packings.csv").read_text()
    assert kept.endswith("\n") and len(kept) > 18000
    condnet("study", *QUIET, "-o", "s")
    assert contents("s") == contents(study)


@pytest.mark.parametrize(
    ("name", "old", "new", "status", "message"),
    [
        ("study.txt", "overlap 0.1", "overlap 0.2", 2, "--overlap 0.2, not --overlap 0.1"),
        ("study.txt", "study 1", "study 2", 1, "format"),
        ("study.txt", "brownian 0\n", "", 2, "not --brownian 0"),
        ("study.txt", None, None, 1, "no study.txt"),
        ("packings.csv", "dense,4000000002", "dense,4000000003", 1, "packings.csv:4:"),
        ("packings.csv", ",400,", ",4x0,", 1, "packings.csv:2:"),
        ("packings.csv", "Kxx", "kxx", 1, "packings.csv:1:"),
    ],
)
def test_another_study_is_refused_and_left_alone(study, name, old, new, status, message):
    shutil.copytree(study, "s")
    path = Path("s", name)
    if old:
        path.write_text(path.read_text().replace(old, new))
    else:
        path.unlink()
    before = contents("s")
    assert message in condnet("study", *QUIET, "-o", "s", status=status).stderr
    assert contents("s") == before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--dense 5", "-o paper"),
        ("--dens 5 -o s", "did you mean '--dense'"),
        ("--dense -1 -o s", "not '-1'"),
        ("--dense 0 --aggregate 0 -o s", "both be 0"),
        ("--dense-n 9 -o s", "at least 64"),
        ("--fraction 0.9 -o s", "do not fit"),
        ("--boundary plates -o s", "linear"),
    ],
)
def test_bad_usage(words, message):
    assert message in condnet("study", *words.split(), status=2).stderr
    assert not os.listdir()
