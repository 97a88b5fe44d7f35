"""An output destroys nothing: it continues a series, sets it aside, or refuses the file."""

import os
import shutil
import subprocess
from pathlib import Path

import lammps_support as ls
import numpy as np
import pytest
import support
from test_output import SHEARED, assert_steps, record, write_frames
from vtk_files import SERIES, entries, read_vtk

CRYSTAL = """
atom_style sphere
lattice sc 1
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
"""
ELECTRODE = ("--conductivity", 1, "--length-unit", 1e-6)
STUDY = ("study", "--dense", 2, "--aggregate", 0, "--figures", "none", "-o", ".")


def files(folder="."):
    paths = Path(folder).iterdir()
    return {p.name: p.read_bytes() for p in paths if p.is_file() and p.name.startswith("net_")}


def set_aside():
    return sorted(path.name for path in Path().glob("*.old.*"))


def notes(done):
    return [line for line in done.stderr.splitlines() if "set aside" in line]


def write_crystal(path="crystal.dump"):
    support.write_dump(path, np.indices((3, 3, 3)).reshape(3, -1).T, 0.55, [3] * 3)
    return path


# ---- Series ----


@pytest.mark.parametrize(
    ("after", "seed"),
    [([0, 10, 20], 0), ([0, 10, 20], 1), ([20, 30], 1), ([10, 20], 1), ([30, 40], 0)],
    ids=["rerun", "other", "other from the end", "other from the middle", "no shared frame"],
)
def test_a_run_that_does_not_plainly_carry_on_starts_anew(after, seed):
    record([0, 10, 20])
    table, pieces = Path("k.csv").read_bytes(), files()
    (note,) = notes(record(after, seed=seed))
    assert "k.csv.old.1" in note and "net.old.1" in note
    assert_steps(after)
    assert Path("k.csv.old.1").read_bytes() == table
    for series in SERIES:
        kept = entries(series, "net.old.1/net")
        assert [time for time, _ in kept] == [0, 10, 20]
        assert all(piece.read_bytes() == pieces[piece.name] for _, piece in kept)


@pytest.mark.parametrize(("every", "times"), [(1, None), (3, [0, 20])])
def test_a_run_from_the_last_frame_continues_without_a_word(every, times):
    record([0, 10, 20], "--vtk_every", every)
    assert notes(record([20, 30], "--vtk_every", every)) == []
    assert_steps([0, 10, 20, 30], times)
    assert set_aside() == []


def test_vtk_alone_tells_frames_apart_that_have_the_same_counts():
    for radius, steps in ((0.55, [0, 10]), (0.6, [10, 20])):
        for step in steps:
            lattice = np.indices((3, 3, 3)).reshape(3, -1).T
            support.write_dump(f"{radius}.dump", lattice, radius, [3] * 3, step=step, append=True)
        support.condnet("analyze", f"{radius}.dump", "--vtk", "net", "--law", "overlap", 1)
    assert [time for time, _ in entries("contacts")] == [10, 20]


def test_a_run_from_an_earlier_frame_sets_the_later_ones_aside_with_all_their_pieces():
    record([0, 10, 20, 30], ranks=2)
    assert "from step 20 on" in record([10, 20]).stderr
    assert_steps([0, 10, 20])
    assert ls.steps("k.csv.old.1") == [20, 30]
    assert not list(Path().glob("net_*_[23]0_rank*"))
    kept = entries("particles", "net.old.1/net")
    assert [(time, read_vtk(piece)["cells"]) for time, piece in kept] == [(20, 60), (30, 60)]


@pytest.mark.parametrize("earlier", [("--window", "box"), ("--boundary", "cut")])
def test_a_series_under_a_default_of_an_earlier_release_continues(earlier):
    for step in (0, 10, 20):
        bed = np.random.default_rng(step).uniform(0, 10, (1200, 3))
        support.write_dump("bed.dump", bed, 0.5, [10, 10, 40], step=step, append=True)
    words = ("analyze", "bed.dump", "--csv", "k.csv", "--vtk", "net", "--frames")
    support.condnet(*words, "0:1", *earlier)
    stored = support.read_csv("k.csv")
    support.condnet(*words, "1:")
    assert_steps([0, 10, 20])
    assert support.read_csv("k.csv.old.1")[0]["K"] == stored[1]["K"]


def test_append_yes_says_what_it_cuts():
    told = [notes(record([step], "--append", "yes")) for step in (5000, 9000, 7000)]
    assert_steps([5000, 7000])
    assert ls.steps("k.csv.old.1") == [9000]
    assert told[:2] == [[], []] and "step 9000" in told[2][0]


def test_only_append_no_discards():
    record([0, 10])
    assert notes(record([5], "--append", "no")) == []
    assert_steps([5])
    assert set_aside() == [] and len(files()) == 6


def test_a_number_is_not_used_again():
    for seed in range(3):
        record([0], seed=seed)
    os.remove("k.csv.old.1")
    shutil.rmtree("net.old.1")
    record([0])
    assert set_aside() == ["k.csv.old.2", "k.csv.old.3", "net.old.2", "net.old.3"]


def test_pieces_without_an_index_and_a_damaged_series_are_set_aside():
    record([0, 10])
    for index in Path().glob("*.pvd"):
        index.unlink()
    pieces, damaged = files(), Path("k.csv").read_text().replace("\n0,", "\n?,")
    Path("k.csv").write_text(damaged)
    record([10])
    assert files("net.old.1") == pieces and Path("k.csv.old.1").read_text() == damaged


def test_a_link_stays_a_link_and_a_pipe_a_pipe():
    Path("far").mkdir()
    Path("k.csv").symlink_to("far/real.csv")
    record([0, 10])
    record([5])
    assert Path("k.csv").is_symlink() and ls.steps("far/real.csv.old.1") == [0, 10]
    os.mkfifo("pipe")
    with subprocess.Popen(["cat", "pipe"], stdout=subprocess.PIPE, text=True) as reader:
        support.condnet("analyze", "frames.dump", "--csv", "pipe")
        assert len(support.parse_csv(reader.communicate()[0])) == 1


def test_without_room_for_the_copy_the_series_stays():
    record(range(10))
    table = Path("k.csv").read_bytes()
    write_frames([0], seed=1)
    support.condnet("analyze", "frames.dump", "--csv", "k.csv", status=1, **support.full_disk(2000))
    assert Path("k.csv").read_bytes() == table and set_aside() == []


# ---- LAMMPS ----


@pytest.mark.parametrize(
    ("checkpoint", "end", "ranks"), [(40, 40, None), (45, 45, 2), (20, 50, 2), (25, 50, None)]
)
def test_a_restart_continues(checkpoint, end, ranks):
    fix = "fix c all condnet 10 csv k.csv vtk net\n"
    beyond = f"run {end} upto" if end > checkpoint else ""
    support.lammps(CRYSTAL + fix + f"run {checkpoint}\nwrite_restart saved\n{beyond}")
    log = support.lammps("read_restart saved\n" + fix + "run 80 upto", ranks=ranks).stdout
    assert_steps(list(range(0, 81, 10)))
    assert sum("set aside" in line for line in log.splitlines()) == (end > checkpoint)
    if end > checkpoint:
        assert ls.steps("k.csv.old.1") == [30, 40, 50]


def test_the_restart_of_another_simulation_is_not_spliced_on():
    fix = "fix c all condnet 10 csv {} law constant {}\n"
    support.lammps(CRYSTAL + fix.format("k.csv", 1) + "run 40")
    support.lammps(CRYSTAL + fix.format("other.csv", 2) + "run 40\nwrite_restart saved")
    support.lammps("read_restart saved\n" + fix.format("k.csv", 2) + "run 10")
    assert ls.steps("k.csv") == [40, 50] and len(ls.steps("k.csv.old.1")) == 5


@pytest.mark.parametrize(
    ("passes", "steps"),
    [
        (["clear\n" + CRYSTAL + "{} law constant " + r + "\nrun 0\n" for r in "122"], [0, 0, 0]),
        (["clear\n" + CRYSTAL + "{}\nrun 10\n"] * 2, [0, 10, 0, 10]),
        ([CRYSTAL] + ["{}\nrun 10\nunfix c\n"] * 3, [0, 10, 20, 30]),
        ([CRYSTAL, "{}\nrun 10\n", "{} law constant 2\nrun 10\n"], [0, 10, 10, 20]),
    ],
)
def test_a_loop_keeps_every_pass_and_its_rerun_starts_anew(passes, steps):
    script = "".join(passes).replace("{}", "fix c all condnet 10 csv k.csv vtk net")
    for aside in ([], ["k.csv.old.1", "net.old.1"]):
        assert ls.warnings_of(support.lammps(script)) == []
        assert ls.steps("k.csv") == steps and len(entries("tensors")) == len(steps)
        assert set_aside() == aside


@pytest.mark.parametrize("between", ["write_restart saved\nclear\nread_restart saved", "unfix k"])
def test_the_strain_of_vtk_alone_goes_on(between):
    deform = "fix shear all deform 1 xy erate 1 remap x\n"
    fix = "fix k all condnet 100 vtk net\n"
    stop = 390 if "restart" in between else 300
    again = deform * ("restart" in between) + fix
    support.lammps(f"{SHEARED}{deform}{fix}run {stop}\n{between}\n{again}run 500 upto")
    strains = [read_vtk(piece)["strain"][0][0] for _, piece in entries("tensors")]
    assert strains == pytest.approx([0, 1, 2, 3, 4, 5])


def test_lammps_refuses_its_data_file():
    script = CRYSTAL + "write_data start.data\nfix c all condnet 1 csv start.data\nrun 0"
    assert "will not write over" in support.lammps(script, status="failure").stdout
    assert "27 atoms" in Path("start.data").read_text()


# ---- Files of another kind ----

PARTICLES = "x,y,z,radius\n0,0,0,1\n"
DUMP = (
    "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: ATOMS id type x y z radius\n1 1 0 0 0 1\n"
)
ANALYZE = ("analyze", "crystal.dump")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("f1.dump", DUMP, (*ANALYZE, "--csv", "f1.dump")),
        ("p.csv", PARTICLES, (*ANALYZE, "--csv", "p.csv", "--append", "no")),
        ("n_tensors.pvd", "<VTKFile/>\n", (*ANALYZE, "--vtk", "n", "--append", "no")),
        ("n_particles_7.vtp", "<VTKFile/>\n", (*ANALYZE, "--vtk", "n")),
        ("f1.dump", DUMP, ("electrode", "-o", "f1.dump", "crystal.dump", *ELECTRODE)),
        ("a.json", '{"name": 1}', ("electrode", "-o", "a.json", "crystal.dump", *ELECTRODE)),
        ("run.dump", DUMP * 2, ("generate", "dense", "-o", "run.dump")),
        ("p.csv", PARTICLES, ("generate", "dense", "-o", "new.dump", "-o", "p.csv")),
        ("in.lmp", CRYSTAL, ("generate", "dense", "-o", "in.lmp")),
        ("wall.vtp", "<VTKFile/>\n", ("generate", "dense", "-o", "wall.vtp")),
        ("k.png", PARTICLES, ("series", "k.csv", "-o", "k.png")),
        ("k.pvsm", PARTICLES, ("view", "net", "-o", "k.pvsm")),
        ("cut_claims.md", "My notes\n", STUDY),
    ],
)
def test_a_file_of_another_kind_is_refused(name, text, words):
    if program := {"series": "gnuplot", "view": "pvbatch"}.get(words[0]):
        support.need_program(program)
        record([0])
    write_crystal()
    Path(name).write_text(text)
    done = support.condnet(*words, status=1)
    assert "will not write over" in done.stderr and name in done.stderr and done.stdout == ""
    assert Path(name).read_text() == text and not Path("new.dump").exists()


@pytest.mark.parametrize(
    ("name", "words", "change"),
    [
        *((f"p.{e}", ("generate", "dense"), ("--seed", 2)) for e in ("dump", "data", "csv", "vtp")),
        ("e.json", ("electrode", "crystal.dump", *ELECTRODE), ("--thickness", 1e-4)),
        *((f"k.{e}", ("series", "k.csv"), ("--columns", "z")) for e in ("png", "svg")),
    ],
)
@pytest.mark.parametrize("is_link", [False, True])
def test_a_file_of_the_same_kind_is_set_aside_unless_it_is_the_same(name, words, change, is_link):
    if words[0] == "series":
        support.need_program("gnuplot")
        record([0, 10])
    write_crystal()
    if is_link:
        Path(name).symlink_to("real")
    for _ in range(2):
        support.condnet(*words, "-o", name)
    earlier, aside = Path(name).read_bytes(), ("real" if is_link else name) + ".old.1"
    assert aside in support.condnet(*words, *change, "-o", name).stderr
    assert set_aside() == [aside] and Path(name).is_symlink() == is_link
    assert Path(aside).read_bytes() == earlier != Path(name).read_bytes()
