"""condnet analyze as a command: usage, series, outputs and ranks."""

import json
import math
import os
import subprocess
from pathlib import Path

import particle_files as files
import pytest
import support
from particle_files import BALLS, DISCS, WINDOW, assert_same, dump, refusal, write


def column(name, *words, **options):
    return [row[name] for row in support.analyze(*words, **options)]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("", "no file given"),
        ("d --colums x,y", "did you mean '--columns'?"),
        ("d -gap 1", "did you mean '--gap'?"),
        ("d --peratom yes", "only in LAMMPS"),
        ("d --material v_k", "only LAMMPS has"),
        ("d --json --csv -", "both need standard output"),
        ("d --threads 0", "a whole number from 1"),
        ("d --format dupm", "did you mean 'dump'?"),
        ("d --columns x,y,raduis", "did you mean 'radius'?"),
        ("d --columns x,x,y", "each role once"),
        ("d --columns id,x", "with x and y"),
        ("d --columns x,y,r,d", "only one of radius and diameter"),
        ("d --columns x=a,y", "all ROLE=NAME"),
        ("d --box 0 1 1 0", "YHI must be above"),
        ("d --box 0 1 0 1", "--box needs ZLO"),
        ("d --tilt 1 0 0", "--box"),
        ("d --periodic xw", "some of x, y and z"),
        ("d --frames 3:1", "LAST >= FIRST"),
        ("d --contact-columns id1,id2", "needs --contacts"),
        ("d --dim 2 --boundary plates z", "3D"),
        ("- -", "only once"),
    ],
)
def test_bad_usage_has_status_2(words, message):
    write("d", dump())
    assert message in refusal(*words.split(), status=2)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("t missing", "missing: cannot open it: No such file"),
        (".", "Is a directory"),
        ("t --periodic x", "give --box"),
        ("t --frames 1:", "selects none of its 1 frames"),
        ("t --columns radius=size", "no column is named size"),
        ("t --columns -,-,-,-,x,y", "names 6 columns, but the file has 5"),
        ("t --columns z=- --dim 3", "needs a z column"),
    ],
)
def test_options_that_do_not_suit_the_file_have_status_1(words, message):
    write("t", files.table())
    assert message in refusal(*words.split())


def test_the_report_the_json_and_the_csv_agree():
    name = write('a "b" & <c>', dump())
    report = support.condnet("analyze", name).stdout
    facts = json.loads(support.condnet("analyze", "--json", "--csv", "k.csv", "--", name).stdout)
    (row,) = support.read_csv("k.csv")
    assert facts["input"]["file"] == name
    assert facts["contacts"] == row["contacts"] == len(files.touching())
    for part in ("dump", "id,type,x,y,z,radius", "x 0 to 5", "xyz", f"{row['Kxx']:.7g}"):
        assert part in report


def test_numbered_files_are_read_in_numeric_order():
    for step in (100, 20, 3):
        write(f"run1.{step}.csv", files.table(BALLS[:step]))
    for time, count in (("0.25", 1), ("0.5", 2), ("1.125", 3)):
        write(f"t_{time}", files.table(BALLS[:count]))
    rows = support.analyze(*sorted(Path().glob("run*")))
    assert [(row["step"], row["particles"]) for row in rows] == [(3, 3), (20, 20), (100, 100)]
    assert column("particles", "t_*") == [1, 2, 3]
    assert column("particles", "t_0.5", "run1.3.csv", "t_0.25") == [2, 3, 1]


def test_frames_selects_across_files():
    write("a", "".join(dump(step=s) for s in (0, 10, 20)))
    write("b", "".join(dump(step=s) for s in (30, 40, 50)))
    for selection, steps in (
        ("1:4:3", [10, 40]),
        ("::2", [0, 20, 40]),
        ("4:", [40, 50]),
        ("3", [30]),
    ):
        assert column("step", "a", "b", "--frames", selection) == steps


def test_a_frame_from_a_pipe_is_answered_before_the_next_arrives():
    command = [support.CONDNET, "analyze", "-", "--json"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen(command, text=True, env=support.environment(), **pipes) as process:
        for step in (5, 6):
            process.stdin.write(dump(step=step))
            process.stdin.flush()
            assert json.loads(process.stdout.readline())["step"] == step
    assert process.returncode == 0


def test_on_error_warn_gives_nan_and_goes_on():
    twins = dump(template="1 1 {x} {y} {z} {r}", step=1)
    write("d", dump() + twins + twins.replace("\n1\n", "\n2\n") + dump(step=3))
    assert "frame 1" in refusal("d")
    run = support.condnet("analyze", "d", "--on_error", "warn", "--csv", "-")
    assert [math.isnan(row["K"]) for row in support.parse_csv(run.stdout)] == [
        False,
        True,
        True,
        False,
    ]
    assert run.stderr.count("d: frame") == 1
    assert "2 of 4 frames" in run.stderr


def test_an_output_never_replaces_an_input():
    write("t.csv", files.table())
    write("pairs", "1 2\n")
    os.link("t.csv", "hard")
    os.symlink("t.csv", "soft")
    for words in (["./t.csv"], ["hard"], ["soft"], ["pairs", "--contacts", "pairs"]):
        assert "overwrite" in refusal("t.csv", "--csv", *words, status=2)
    for redirection in ("- --csv t.csv <t.csv", "t.csv >>t.csv"):
        support.run("sh", "-c", f'"$0" analyze {redirection}', support.CONDNET, status=2)
    assert Path("t.csv").read_text() == files.table()


def test_a_report_that_cannot_be_written_fails():
    write("d", dump())
    support.run("sh", "-c", '"$0" analyze d >/dev/full', support.CONDNET, status=1)


@pytest.mark.parametrize("rule", ["cut", "linear", "plates y"])
def test_the_number_of_ranks_changes_nothing(rule):
    support.need_backend("mpi")
    # Each form is shared out in its own way; the ranks of the last have flat or empty shares.
    names = [
        write(
            "tilted",
            dump(flags="xy xz yz pp ff ff")
            .replace("0 5\n", "0 5 0.25\n", 1)
            .replace("0 5\n", "0 5 0\n"),
        ),
        write("named", "x y z r type\n" + files.lines("{x} {y} {z} {r} {r}_")),
        write("discs", dump(DISCS, flags="ff pp pp", step=1)),
        write("chain", dump([(2, 0.5 + i, 2 + i % 2 / 64, 0.55) for i in range(5)], 2, "ff ff pp")),
    ]
    window = WINDOW[4:8] if rule == "plates y" else WINDOW[:8]
    words = [*names, *window, "--material", 2, 0.25, "--boundary", *rule.split()]
    expected = support.analyze(*words, "--solver", "klu")
    for ranks in (1, 2, 3, 4, 8):
        for row, serial in zip(support.analyze(*words, ranks=ranks), expected, strict=True):
            assert_same(row, serial, tolerance=1e-6)


def test_ranks_keep_the_ids_of_one_rank_and_share_pipes_and_contacts():
    support.need_backend("mpi")
    bare = files.lines("{x} {y} {z} {r}")
    write("pairs", "".join(f"{i} {j} {i + j}\n{j} {i} {i + j}\n" for i, j in files.touching()))
    words = [*files.PERIODIC, "--contacts", "pairs"]
    (expected,) = support.analyze(write("bed", bare), *words, "--solver", "klu")
    assert_same(support.analyze("bed", *words, ranks=3)[0], expected, tolerance=1e-6)
    assert_same(support.analyze("-", *words, ranks=3, stdin=bare)[0], expected, tolerance=1e-6)


def test_an_error_on_one_rank_ends_all_with_one_message():
    support.need_backend("mpi")
    write("bad", dump().replace("\n3 1 ", "\n3 1 x"))
    assert "bad: line 12: x (column 3)" in refusal("bad", ranks=3)
    run = support.condnet("analyze", write("cut", dump() + dump(step=1)[:-300]), "--json", ranks=3)
    assert (len(run.stdout.splitlines()), run.stderr.count("cut off")) == (1, 1)
