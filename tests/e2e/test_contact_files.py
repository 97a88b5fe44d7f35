"""--contacts: the DEM code's own pair list."""

import particle_files as files
import pytest
import support
from particle_files import BALLS, PERIODIC, analyze, assert_same, refusal, write

PAIRS = files.touching()
OTHER = files.packing(seed=2)


def pair_lines(template, pairs=PAIRS):
    return "".join(template.format(n=n, i=i, j=j) + "\n" for n, (i, j) in enumerate(pairs, 1))


def local(step, pairs, names="index c_p[1] c_p[2] c_f", template="{n} {i} {j} 0.5"):
    head = f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ENTRIES\n{len(pairs)}\nITEM: ENTRIES {names}\n"
    return head + pair_lines(template, pairs)


def fstat(time, pairs):
    both_ends = [(i - 1, j - 1) for i, j in pairs] + [(j - 1, i - 1) for i, j in pairs] + [(3, -1)]
    head = f"# {time} 1\n# 0 0 0 5 5 5\n# 0.4 0.6 0 0 0 0\n"
    return head + pair_lines(f"{time} {{i}} {{j}}" + " 0" * 13, both_ends)


@pytest.mark.parametrize(
    "content",
    [
        pair_lines("{i} {j}"),
        "Particle 2 ID;Force;Particle 1 ID\n" + pair_lines("{i};0,5;{j}") + "4;1;-1\n",
        local(0, PAIRS, "c[1] c[2] c[3] c[4] c[5]", "0.5 {i} {j} 0 0.25"),
        fstat(0, PAIRS),
    ],
    ids=["bare", "named", "LIGGGHTS", "fstat"],
)
def test_a_list_of_the_touching_pairs_gives_the_same_result(content):
    bed = write("bed", files.lines("{x} {y} {z} {r}"))
    (expected,) = analyze(bed, *PERIODIC)
    assert_same(analyze(bed, *PERIODIC, "--contacts", write("pairs", content))[0], expected)


def test_frames_are_matched_by_step_or_time():
    write("dump", files.dump(step=10) + files.dump(OTHER, step=30) + files.dump(step=40))
    lists = {0: [], 10: PAIRS, 20: PAIRS[:5], 30: files.touching(OTHER), 40: []}
    for step, pairs in lists.items():
        write(f"local.{step}", local(step, pairs))
    expected = analyze("dump")
    rows = analyze("dump", "--contacts", "local.*")
    write("data", files.mercury(0.1) + files.mercury(0.3, OTHER))
    write("fstat", "".join(fstat(step / 100, pairs) for step, pairs in lists.items()))
    for first, second in (rows[:2], analyze("data", *PERIODIC, "--contacts", "fstat")):
        assert_same(first, expected[0])
        assert_same(second, expected[1])
    assert rows[2]["contacts"] == 0
    assert "no contacts for step 30" in refusal("dump", "--contacts", "local.10")
    assert "no contacts for time 0.1" in refusal("data", "--contacts", write("f", fstat(0, [])))


def test_one_list_without_steps_serves_every_frame():
    write("dump", files.dump() + files.dump(OTHER, step=1))
    run = support.condnet(
        "analyze", "dump", "--contacts", write("p", pair_lines("{i},{j}")), "--csv", "-"
    )
    assert [row["contacts"] for row in support.parse_csv(run.stdout)] == [len(PAIRS)] * 2
    assert "every frame gets the same contacts" in run.stderr


def test_a_conductance_column_gives_particles_of_any_shape_their_k():
    shaped = write("shaped", files.dump(names="id x y z shapex", template="{i} {x} {y} {z} 1"))
    assert "--contacts" in refusal(shaped, "--radius", 0.5)
    (expected,) = support.analyze(write("bed", files.dump()), "--law", "constant", 0.25)
    write("named", "i,j,conductance\n" + pair_lines("{i},{j},4") + pair_lines("{j},{i},4"))
    write("local", local(0, PAIRS, template="{n} {i} {j} 4"))
    for words in (
        ["named"],
        ["local", "--contact-columns", "-,id1,id2,conductance"],
        ["local", "--contact-columns", "conductance=c_f,id1=c_p[1],id2=c_p[2]"],
    ):
        (row,) = support.analyze(shaped, "--radius", 0.5, "--contacts", *words)
        assert_same(row, expected, tolerance=2e-6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1 2\n3 3\n", "pairs: line 2: particle 3 is paired with itself"),
        ("1 2\n3 999\n", "999"),
        ("1 2 1\n2 1 3\n", "pairs: line 2: the pair 1 2 has another conductance at line 1"),
        ("1 2 -1\n", "pairs: line 1: conductance is -1"),
        ("1 2 3 4\n", "--contact-columns"),
        ("1 1.23457e+06\n", "an id with all its digits"),
        (local(0, PAIRS, "a b c", "{i} {j} {n}000"), "--contact-columns"),
        (local(0, PAIRS)[:-40], "cut short"),
    ],
    ids=range(8),
)
def test_a_bad_list_is_refused(content, message):
    assert message in refusal(
        write("bed", files.dump(BALLS)), "--contacts", write("pairs", content)
    )


def test_a_list_given_as_particles_is_refused():
    assert "--contacts" in refusal(write("pairs", local(0, PAIRS)))


def steps_and_warnings(*words):
    run = support.condnet("analyze", *words, "--csv", "-")
    return [(row["step"], row["contacts"]) for row in support.parse_csv(run.stdout)], run.stderr


def test_a_frame_without_a_list_is_left_out():
    count = len(PAIRS)
    write("data", "".join(files.mercury(time) for time in (0, 0.1234567, 0.5, 1, 1.5)))
    write("fstat", "".join(fstat(time, PAIRS) for time in (0, 0.123457, 0.25, 1)))
    rows, warnings = steps_and_warnings("data", *PERIODIC, "--contacts", "fstat")
    assert rows == [(0, count), (1, count), (3, count)]
    assert "no list for time 0.5" in warnings and "2 of 5 frames had no list" in warnings


def test_numbered_lists_are_matched_by_their_names():
    other = files.touching(OTHER)
    write("dump", files.dump() + files.dump(step=100) + files.dump(OTHER, step=200))
    for name, pairs in (("step.0", PAIRS), ("step.200", other)):
        write(name, pair_lines("{i} {j}", pairs))
    rows, warnings = steps_and_warnings("dump", "--contacts", "step.*")
    assert rows == [(0, len(PAIRS)), (200, len(other))]
    assert "no list for step 100" in warnings
    for number, pairs in enumerate((PAIRS, PAIRS, other), 1):
        write(f"count.{number}", pair_lines("{i} {j}", pairs))
    rows, warnings = steps_and_warnings("dump", "--contacts", "count.*")
    assert (rows, warnings) == ([(0, len(PAIRS)), (100, len(PAIRS)), (200, len(other))], "")


def test_what_a_list_holds_in_vain_is_named():
    bed = write("bed", files.dump())
    twice = write("twice", local(0, PAIRS) + local(0, PAIRS[:3]))
    assert "a second list for the same step" in steps_and_warnings(bed, "--contacts", twice)[1]
    weighted = write("weighted", "i,j,weight\n" + pair_lines("{i},{j},2"))
    assert "conductance=weight" in files.refusal(bed, "--contacts", weighted)


def test_contacts_as_vtk_lines():
    support.need_backend("vtk")
    bed = write("bed", files.dump())
    (expected,) = analyze(bed, "--vtk", "own")
    (own,) = files.Path().glob("**/own_contacts*.vtp")  # with conductances, and across the faces
    assert_same(support.analyze(bed, "--contacts", own, "--tol", 1e-10, ranks=2)[0], expected, 1e-6)

    def drawn(pairs, cells=""):
        points = files.lines("{x:.6g} {y:.6g} {z:.6g}") + "9.5 9.5 9.5\n"
        return (
            f"# vtk DataFile Version 3.0\nc\nASCII\nDATASET POLYDATA\nPOINTS 126 float\n{points}"
            f"LINES {len(pairs)} {3 * len(pairs)}\n"
            + pair_lines("2 {i} {j}", [(i - 1, j - 1) for i, j in pairs])
            + cells
        )

    run = support.condnet(
        "analyze", bed, "--contacts", write("l", drawn([*PAIRS, (1, 126)])), "--csv", "-"
    )
    assert support.parse_csv(run.stdout)[0]["contacts"] == len(PAIRS)
    assert f"1 of its {len(PAIRS) + 1} lines do not join" in run.stderr
    assert "do not join the centres" in refusal(
        write("other", files.dump(OTHER)), "--contacts", "l"
    )
    ids = f"CELL_DATA {len(PAIRS)}\nFIELD f 2\n" + "".join(
        f"id{k} 1 {len(PAIRS)} int\n{pair_lines(end)}" for k, end in ((1, "{i}"), (2, "{j}"))
    )
    by_ids = write("ids", drawn([(1, 126)] * len(PAIRS), cells=ids))
    assert_same(analyze(bed, "--contacts", by_ids)[0], expected)
