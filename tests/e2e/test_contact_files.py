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
