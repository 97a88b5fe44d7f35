"""Frames and lists of contacts that lie in several files."""

from pathlib import Path

import particle_files as files
import support
from particle_files import BALLS, PERIODIC, analyze, assert_same, lines, refusal, write

EXACT = ["--law", "hertz", 1, "--tol", 1e-10, "--csv", "-"]


def rows_and_warnings(*words, **options):
    run = support.condnet("analyze", *words, *EXACT, **options)
    return support.parse_csv(run.stdout), run.stderr


def test_what_lammps_writes_on_two_ranks():
    write("bed", files.data())
    dumps = {
        "by-rank.%": "id x y z radius",
        "rank-first.%.*": "id xs ys zs radius",
        "no-ids.*.%": "x y z radius",
        "binary.%.bin": "id x y z radius",
        "whole.bin": "id type xu yu zu diameter",
    }
    script = "".join(
        f"dump d{n} all custom 100 {name} {columns}\ndump_modify d{n} format float %.17g time yes\n"
        for n, (name, columns) in enumerate(dumps.items())
    )
    support.lammps(
        f"""atom_style sphere
newton off
comm_modify vel yes
read_data bed
change_box all triclinic xy final -1 remap units box
pair_style gran/hooke 1000 NULL 0 NULL 0.5 0
pair_coeff * *
compute ids all property/local patom1 patom2 cutoff radius
dump pairs all local 100 pairs.*.% c_ids[1] c_ids[2]
dump plain all custom 100 plain id x y z radius
dump_modify plain format float %.17g
{script}run 100
""",
        ranks=2,
    )
    expected = analyze("plain")[0]
    runs = [[name.replace("%", "*")] for name in dumps] + [["plain", "--contacts", "pairs.*"]]
    for words in runs:
        ranks = 2 if words[0] in ("binary.*.bin", "plain") else None
        rows, warnings = rows_and_warnings(*words, ranks=ranks)
        assert ([row["step"] for row in rows], warnings) == ([0, 100], ""), words
        for row in rows:
            assert_same(row, expected)
    rows, warnings = rows_and_warnings(write("cut", Path("whole.bin").read_bytes()[:-9]))
    assert len(rows) == 1 and "cut off and left out" in warnings


def test_cfg_files_state_no_step_and_are_pieces_only_by_their_ids_and_places():
    write("bed", files.data())
    support.lammps(
        """atom_style sphere
atom_modify sort 0 0
read_data bed
group none empty
dump ranks all cfg 100 ranks.*.% mass type xs ys zs id radius
dump whole all cfg 100 whole.* mass type xs ys zs id radius
dump_modify ranks format float %.17g
dump_modify whole format float %.17g
run 100
write_dump none cfg empty.* mass type xs ys zs id radius
""",
        ranks=2,
    )
    (expected,) = analyze("bed", *PERIODIC)
    for names in ("ranks.*", "whole.*"):
        rows, warnings = rows_and_warnings(names, "--periodic", "xyz")
        assert ([row["step"] for row in rows], warnings) == ([0, 100], "")
        for row in rows:
            assert_same(row, expected)
    Path("empty.100").replace("whole.0")
    rows, _ = rows_and_warnings("whole.*", "--periodic", "xyz")
    assert [row["particles"] for row in rows] == [0, len(BALLS)]


def piece(part, step=0):
    head, _, body = files.dump(step=step).partition("radius\n")
    rows = body.splitlines(keepends=True)[part]
    return head.replace("\n125\n", f"\n{len(rows)}\n") + "radius\n" + "".join(rows)


def test_samples_with_the_same_step_are_no_pieces():
    for n in range(2):
        rows = files.packing(seed=n + 1)
        write(f"ids.{n}", files.dump(rows))
        write(f"bare.{n}", files.dump(rows, names="x y z radius", template="{x} {y} {z} {r}"))
        pairs = files.touching(rows)
        write(
            f"list.{n}",
            f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ENTRIES\n{len(pairs)}\nITEM: ENTRIES a b\n"
            + "".join(f"{i} {j}\n" for i, j in pairs),
        )
    assert rows_and_warnings("ids.0")[1] == ""
    rows, warnings = rows_and_warnings("bare.*")
    assert [row["particles"] for row in rows] == [125, 125] and "--pieces particles" in warnings
    for row, expected in zip(analyze("ids.*", "--contacts", "list.*"), rows, strict=True):
        assert_same(row, expected)


def test_pieces_that_are_empty_missing_or_short():
    parts = [slice(0), slice(0, 60), slice(0), slice(60, None)]
    for n, part in enumerate(parts):
        write(f"p.{n}", piece(part) + piece(part, step=1))
    (expected,) = analyze(write("whole", files.dump()))
    rows, warnings = rows_and_warnings("p.*")
    assert (len(rows), warnings) == (2, "")
    assert_same(rows[1], expected)
    assert "piece 2 is not among the files" in refusal("p.[013]")
    assert_same(analyze("p.[013]", "--pieces", "particles")[0], expected)
    write("q.0", piece(parts[1]))
    write("q.1", piece(parts[3]))
    assert "q.1 is a further piece" in refusal("q.0")
    assert len(analyze("p.[13]", "--pieces", "none")) == 4
    write("p.3", piece(parts[3]))
    rows, warnings = rows_and_warnings("p.*")
    assert len(rows) == 1 and "the piece p.3 ends before the others" in warnings
    write("p.3", piece(parts[3]) + piece(parts[3], step=2))
    assert "p.3: line 149: this piece has step 2 where the first has step 1" in refusal(
        "p.*", "--pieces", "particles"
    )


def test_the_processors_of_mercurydpm():
    for n, rows in enumerate((BALLS[:50], BALLS[50:])):
        write(f"run.data{n}", files.mercury(0, rows) + files.mercury(0.5, rows))
    (expected,) = analyze(write("whole", files.dump()))
    first, second = analyze("run.data*", *PERIODIC)
    assert_same(first, expected)
    assert_same(second, expected)


def test_any_files_can_be_called_pieces():
    (expected,) = analyze(write("whole", files.dump()))
    pairs = [f"{i} {j}\n" for i, j in files.touching()]
    for n, part in enumerate((slice(0, 60), slice(60, None))):
        write("ab"[n], "x y z r\n" + lines("{x} {y} {z} {r}", BALLS[part]))
        write(f"list.{n}", "".join(pairs[part]))
    rows, warnings = rows_and_warnings(
        "a", "b", *PERIODIC, "--contacts", "list.*", "--pieces", "both"
    )
    assert (len(rows), warnings) == (1, "")
    assert_same(rows[0], expected)
    write("list.0", "".join(pairs))
    assert "give --pieces contacts" in refusal("whole", "--contacts", "list.*")


def test_a_piece_without_a_head_cannot_hold_several_steps():
    head = "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ENTRIES\n1\nITEM: ENTRIES a b\n1 2\n"
    write("list.0", head.format(0) + head.format(1))
    write("list.1", "2 3\n2 3\n")
    message = refusal(write("bed", files.dump()), "--contacts", "list.*")
    assert "list.1: line 1: this piece has no 'ITEM:' lines" in message
