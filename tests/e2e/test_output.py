"""The CSV and VTK series: what they hold, and that nothing in them is lost."""

import json
import os
import random
import subprocess
import time
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import support
from vtk_files import SERIES, entries, read_vtk

# Scripts rely on this order. A later release may only add to its end.
HEADER = (
    "step,time,particles,contacts,sampled,z,volume,Kxx,Kyy,Kzz,Kxy,Kxz,Kyz,"
    "Axx,Ayy,Azz,Axy,Axz,Ayz,Klatxx,Klatyy,Klatzz,Klatxy,Klatxz,Klatyz,"
    "Kaffxx,Kaffyy,Kaffzz,Kaffxy,Kaffxz,Kaffyz,spans_x,spans_y,spans_z,error,dim,K,"
    "solid_fraction,clusters,backbone,backbone_share,K1,K2,K3,A1,A2,A3,angle,plate_conductance,"
    "strain_xy,strain_xz,strain_yz,box_lx,box_ly,box_lz,box_xy,box_xz,box_yz,"
    "window_xlo,window_xhi,window_ylo,window_yhi,window_zlo,window_zhi,iterations,warnings"
)

SHEARED = """
dimension 2
atom_style sphere
comm_modify vel yes
newton off
lattice sq 1
region box prism 0 4 0 5 -0.5 0.5 0 0 0
create_box 1 box
create_atoms 1 box
set group all diameter 1.2
timestep 0.01
"""


def write_frames(steps, path="frames.dump", count=60, dim=2, seed=0):
    """Overlapping particles at random in a periodic box; a step and a seed give one frame."""
    Path(path).write_text("")
    side = (count / (2 if dim == 2 else 1.2)) ** (1 / dim)
    for step in steps:
        positions = np.random.default_rng([seed, step]).uniform(0, side, (count, dim))
        support.write_dump(path, positions, 0.5, [side] * dim, step=step, append=True)
    return path


def record(steps, *words, seed=0, **options):
    frames = write_frames(steps, seed=seed)
    return support.condnet("analyze", frames, "--csv", "k.csv", "--vtk", "net", *words, **options)


def assert_steps(steps, timesteps=None):
    assert [row["step"] for row in support.read_csv("k.csv")] == steps
    for series in SERIES:
        assert [timestep for timestep, _ in entries(series)] == (timesteps or steps)


def matrix(row, name):
    return np.array(support.tensor(row, name))[[0, 3, 4, 3, 1, 5, 4, 5, 2]]


def test_csv_loads_in_pandas_and_gnuplot():
    support.condnet("analyze", write_frames([0, 10, 20]), "--csv", "new/folder/k.csv")
    assert Path("new/folder/k.csv").read_text().startswith(HEADER)
    table = pd.read_csv("new/folder/k.csv", float_precision="round_trip")
    assert table.step.tolist() == [0, 10, 20]
    assert all(kind.kind in "if" for kind in table.dtypes)
    reports = support.condnet("analyze", "frames.dump", "--json").stdout.splitlines()
    assert [json.loads(report)["K"][0] for report in reports] == table.Kxx.tolist()

    script = "set datafile separator ','; stats 'new/folder/k.csv' using 'z' nooutput;"
    script += "set print '-'; print STATS_records, STATS_mean"
    count, mean = support.run(support.need_program("gnuplot"), "-e", script).stdout.split()
    assert (int(count), float(mean)) == (3, pytest.approx(table.z.mean()))


@pytest.mark.parametrize(("dim", "ranks"), [(2, None), (3, None), (3, 3)])
def test_vtk_arrays_obey_the_physics(dim, ranks):
    frames = write_frames([4], count=300, dim=dim)
    words = ("--vtk", "out/net", "--law", "overlap", "2", "--field", "0", "1", "0")
    (row,) = support.analyze(frames, *words, ranks=ranks)
    particles, contacts, tensors = (read_vtk(entries(s, "out/net")[0][1]) for s in SERIES)

    assert sorted(particles["id"]) == list(range(1, 301))
    assert particles["cells"] == 300
    assert (particles["radius"] == 0.5).all() and (particles["type"] == 1).all()
    assert particles["coordination"].sum() == 2 * row["contacts"] == 2 * contacts["cells"]
    assert particles["backbone"].sum() == row["backbone"] > 0
    assert len(set(particles["cluster"])) == row["clusters"]
    assert particles["fabric"].mean(axis=0) == pytest.approx(matrix(row, "A"))
    for name in ("K", "A", "Klat", "Kaff"):
        assert tensors[name][0].tolist() == matrix(row, name).tolist()

    # Contacts across a periodic face are short too, and each line runs with its current.
    branch = contacts["points"][1::2] - contacts["points"][0::2]
    assert np.linalg.norm(branch, axis=1).max() <= 1 + 1e-9
    flux = contacts["current"] @ branch / row["volume"]
    assert flux == pytest.approx(matrix(row, "K")[3:6], abs=1e-5 * row["Kyy"])
    assert contacts["power"].sum() == pytest.approx(row["Kyy"] * row["volume"], rel=1e-5)
    assert contacts["power"] == pytest.approx(contacts["current"] ** 2 / contacts["conductance"])
    net = np.bincount(contacts["ids"].ravel(), np.outer(contacts["current"], [1, -1]).ravel())
    assert np.abs(net).max() < 1e-4 * contacts["current"].max()

    by_id = np.argsort(particles["id"])[contacts["ids"] - 1]
    direct = np.isclose(np.diff(particles["points"][by_id], axis=1)[:, 0], branch).all(axis=1)
    drop = -np.diff(particles["potential"][by_id])[:, 0]
    assert 0 < direct.sum() < len(direct)
    assert (drop * contacts["conductance"])[direct] == pytest.approx(
        contacts["current"][direct], abs=1e-6
    )


@pytest.mark.parametrize("ranks", [None, 3])
def test_empty_frames_and_empty_ranks(ranks):
    support.write_dump("few.dump", [], 0.5, [9, 9, 9])
    support.write_dump("few.dump", [(1, 1, 1), (1, 1, 2)], 0.5, [9, 9, 9], step=1, append=True)
    run = support.condnet("analyze", "few.dump", "--vtk", "net", ranks=ranks)
    (warning,) = run.stderr.splitlines()
    assert "no particles" in warning
    assert [read_vtk(piece)["cells"] for _, piece in entries("particles")] == [0, 2]
    assert [read_vtk(piece)["cells"] for _, piece in entries("contacts")] == [0, 1]


@pytest.mark.parametrize(
    ("words", "offset", "ranks", "singles"),
    [
        ("--vtk_size small", 0, 2, {"current", "power", "conductance", "fabric", "points"}),
        ("--vtk_size small --law constant 1e-45", 1e6, None, {"fabric"}),
    ],
)
def test_vtk_rounds_only_what_it_may(words, offset, singles, ranks):
    """The contacts' points fill more than one compressed block."""
    if "libarchive" not in support.condnet("--version").stdout:
        pytest.skip("this build has no zlib")
    position = np.random.default_rng(1).random((3000, 3)) * 10 + offset
    np.savetxt("p.txt", position)
    common = ["analyze", "p.txt", "--columns", "x,y,z", "--radius", "0.65", *words.split()]
    support.condnet(*common, "--vtk", "net", ranks=ranks)
    support.condnet(*common, "--vtk", "full", "--vtk_size", "fast", ranks=ranks)
    for series in SERIES:
        found, full = (read_vtk(entries(series, prefix)[0][1]) for prefix in ("net", "full"))
        assert found.pop("cells") == full.pop("cells") > 0
        assert found.keys() == full.keys()
        for name, values in found.items():
            single = name in singles and (name != "points" or series == "contacts")
            assert (values.dtype == np.float32) == single and full[name].dtype != np.float32
            np.testing.assert_array_equal(full[name].astype(values.dtype), values)
    sizes = [
        sum(p.stat().st_size for p in Path().glob(f"{prefix}_*")) for prefix in ("net", "full")
    ]
    assert sizes[0] < 0.6 * sizes[1]


def test_vtk_every_thins_only_the_vtk():
    record(range(7), "--vtk_every", "3")
    assert_steps(list(range(7)), [0, 3, 6])


def test_steps_that_repeat_or_go_back_lose_nothing():
    record([0, 0, 0, 10, 5, 15])
    assert_steps([0, 0, 0, 10, 5, 15], [0, 1, 2, 12, 13, 23])
    assert [read_vtk(piece)["step"][0] for _, piece in entries("tensors")] == [0, 0, 0, 10, 5, 15]


@pytest.mark.parametrize(
    ("before", "after", "steps", "timesteps"),
    [
        ([0, 10, 20, 30], [20, 30, 40], [0, 10, 20, 30, 40], None),
        ([0, 10, 20, 30], [15], [0, 10, 15], None),
        ([0, 10], [20], [0, 10, 20], None),
        ([0], [0, 10], [0, 10], None),
        ([0, 50, 0, 10, 20], [10, 20], [0, 50, 0, 10, 20], [0, 50, 51, 61, 71]),
    ],
)
def test_append_leaves_each_step_once(before, after, steps, timesteps):
    record(before, "--append", "yes")
    with open("k.csv", "a") as file:
        file.write("99,0,60,1")  # a row that a crash of the machine cut short
    record(after, "--append", "yes")
    assert_steps(steps, timesteps)
    assert Path("k.csv.old.1").read_text().endswith("\n99,0,60,1")


def test_append_keeps_other_frames_of_the_same_step():
    for seed in range(3):
        record([0], "--append", "yes", seed=seed)
    assert_steps([0, 0, 0], [0, 1, 2])


def test_append_from_the_very_start_sets_the_old_rows_aside():
    record([0, 10, 20])
    old = Path("k.csv").read_text()
    record([0], "--append", "yes")
    assert_steps([0])
    assert Path("k.csv.old.1").read_text() == old


@pytest.mark.parametrize("change", [lambda t: t.iloc[:, :34], lambda t: t.assign(later=1)])
def test_append_keeps_the_columns_of_another_release(change):
    record([0, 10])
    stored = change(pd.read_csv("k.csv"))
    stored.to_csv("k.csv", index=False, na_rep="nan")
    record([10, 20], "--append", "yes")
    assert_steps([0, 10, 20])
    assert list(support.read_csv("k.csv")[-1]) == list(stored.columns)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("k.csv", "step,time,energy\n1,2,3\n", "k.csv': it is not a CSV series"),
        ("k.csv", "no line end", "k.csv': it is not a CSV series"),
        ("k.csv", HEADER + "\n1,2\n", "k.csv:2: cannot append"),
        ("net_contacts.pvd", "<VTKFile/>\n", "net_contacts.pvd': it is not the index"),
    ],
)
def test_append_refuses_a_foreign_file(name, text, message):
    Path(name).write_text(text)
    assert message in record([0], "--append", "yes", status=1).stderr
    assert Path(name).read_text() == text


def test_old_output_stays_until_there_is_a_row_to_replace_it():
    record([0, 10])
    Path("bad.dump").write_text("ITEM: TIMESTEP\nsoon\n")
    support.condnet("analyze", "bad.dump", "--csv", "k.csv", "--vtk", "net", status=1)
    assert_steps([0, 10])
    record([5])
    assert_steps([5])


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (("--csv", "."), 1, "Is a directory"),
        (("--csv", "frames.dump/a/k.csv"), 1, "Not a directory"),
        (("--vtk", "frames.dump/net"), 1, "Not a directory"),
        (("--csv", "/dev/full"), 1, "No space left"),
        (("--vtk", "folder"), 1, "not a regular file"),
        (("--csv", "net_tensors.pvd", "--vtk", "net"), 1, "already being written"),
        (("--vtk", "n" * 201), 2, "at most 200 bytes"),
        (("--vtk", os.fsdecode(b"caf\xe9")), 2, "UTF-8"),
        (("--csv", "./frames.dump"), 2, "input"),
    ],
)
def test_bad_paths(words, status, message):
    Path("folder_particles.pvd").mkdir()
    assert message in support.condnet("analyze", write_frames([0]), *words, status=status).stderr


def test_a_piece_that_is_an_input_is_not_overwritten():
    record([0])
    refusal = support.condnet("analyze", "net_particles_0.vtp", "--vtk", "./net", status=2)
    assert "input" in refusal.stderr


def test_a_full_disk_gives_one_message():
    done = record([0], status=1, **support.full_disk(3000))
    (message,) = [line for line in done.stderr.splitlines() if line.startswith("condnet: error")]
    assert "net_particles_0.vtp': File too large" in message
    assert not entries("particles") and not list(Path().glob("*.vtp*"))


def test_a_failed_write_on_one_rank_ends_all_with_one_message():
    Path("net_contacts_10_rank1.vtp").mkdir()
    assert record([0, 10, 20], ranks=2, status=1).stderr.count("rank1.vtp': Is a directory") == 1
    assert_steps([0, 10], [0])


@pytest.mark.parametrize("ranks", [None, 2])
def test_odd_names_stay_text(ranks):
    name = "a \"b\" 'c' <&> \\ é%s"
    frames = write_frames([0], f"{name}.dump")
    report = support.condnet("analyze", frames, "--vtk", f"{name}/{name}", "--json", ranks=ranks)
    assert frames in json.loads(report.stdout)["input"].values()
    assert read_vtk(entries("particles", f"{name}/{name}")[0][1])["cells"] == 60


def test_a_kill_leaves_whole_files_that_a_restart_completes():
    steps = list(range(60))
    command = [support.CONDNET, "analyze", write_frames(steps, count=12), "--append", "yes"]
    command += ["--csv", "k.csv", "--vtk", "net"]
    delays, done = random.Random(1), 0
    for _ in range(5):
        with subprocess.Popen(
            [*command, "--frames", f"{done}:"], stdout=subprocess.DEVNULL, env=support.environment()
        ) as process:
            while process.poll() is None and not Path(f"net_tensors_{done + 5}.vtp").exists():
                time.sleep(0.001)
            time.sleep(delays.uniform(0, 0.003))
            process.kill()
        # Linux can end a write between two pages; the restart must then drop that row.
        table = Path("k.csv").read_bytes()
        assert table.endswith(b"\n") or len(table) % 4096 == 0
        done = min(table.count(b"\n") - 1, *(len(entries(s)) for s in SERIES)) - 2
    support.run(*command, "--frames", f"{done}:")
    assert_steps(steps)


@pytest.mark.parametrize("every", [10, 150])
def test_strain_is_continuous_across_flips_and_a_restart(every):
    fixes = f"""
    fix shear all deform 1 xy erate 1 remap x
    fix k all condnet {every} csv k.csv append yes
    """
    support.lammps(SHEARED + fixes + "run 330\nwrite_restart half.restart\nrun 150")
    support.lammps("newton off\nread_restart half.restart\n" + fixes + "run 420")
    table = pd.read_csv("k.csv")
    assert table.step.tolist() == list(range(0, 751, every))
    assert table.strain_xy.tolist() == pytest.approx((0.01 * table.step).tolist(), abs=1e-9)
    assert table.box_xy.abs().max() < 2.2
