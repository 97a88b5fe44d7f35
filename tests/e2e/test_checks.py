"""Input that would give a wrong K is refused or draws a warning, and sound input draws none."""

import itertools
import json
from pathlib import Path

import numpy as np
import pytest
import support
from scipy.spatial import cKDTree

RANKS = pytest.mark.parametrize("ranks", [None, 2])


def lattice(*counts, spacing=1.0):
    return (np.array(list(itertools.product(*map(range, counts)))) + 0.5) * spacing


def scatter(count, box, seed):
    return np.random.default_rng(seed).random((count, len(box))) * box


def jitter(points, seed, amount=0.02):
    return points + np.random.default_rng(seed).uniform(-amount, amount, points.shape)


def write_frames(frames):
    """Each frame is (positions, radius, box) or (positions, radius, box, xy tilt)."""
    text = ""
    for step, (positions, radius, box, *tilt) in enumerate(frames):
        lines = support.write_dump("one.dump", positions, radius, box, step=step).read_text()
        lines = lines.splitlines()
        if tilt:
            lines[4] = "ITEM: BOX BOUNDS xy xz yz pp pp pp"
            lines[5:8] = [f"0 {box[0] + tilt[0]} {tilt[0]}", lines[6] + " 0", lines[7] + " 0"]
        text += "\n".join(lines) + "\n"
    Path("frames.dump").write_text(text)
    return "frames.dump"


def reports(*words, ranks=None):
    if ranks:
        support.need_backend("mpi")
    run = support.condnet("analyze", *words, "--json", ranks=ranks)
    return [json.loads(line) for line in run.stdout.splitlines()]


def refusal(*words, ranks=None):
    if ranks:
        support.need_backend("mpi")
    return support.condnet("analyze", *words, ranks=ranks, status="failure").stderr


def assert_warnings(cases, results):
    """`cases` maps a name to (input, phrases): there is one warning for each phrase."""
    for (name, (_, phrases)), result in zip(cases.items(), results, strict=True):
        assert len(result["warnings"]) == len(phrases), (name, result["warnings"])
        for phrase, warning in zip(phrases, result["warnings"], strict=True):
            assert phrase in warning, (name, warning)


def assert_beds(cases, results):
    """`cases` maps a name to (input, the axes along which it is a bed)."""
    for (name, (_, axes)), result in zip(cases.items(), results, strict=True):
        said = result["sample"].partition(" along ")[2].partition(";")[0]
        assert said == axes, (name, result["sample"])
        assert [not result["periodic"][k] for k in range(result["dim"])] == [
            axis in axes for axis in "xyz"[: result["dim"]]
        ]


def beds():
    block, cube = jitter(lattice(8, 8, 8), 1), (8, 8, 8)
    slab = jitter(lattice(8, 8, 4), 2)
    ball = block[np.linalg.norm(block - 4, axis=1) < 4]
    slant = lattice(12, 12, 3)
    slant = slant[(slant[:, 0] + slant[:, 1]) % 12 < 5]
    sheared = block + np.outer(block[:, 1], (0.25, 0, 0))
    column = sheared[block[:, 0] < 4]
    fliers = np.vstack([slab, scatter(8, (8, 8, 10), 3) + np.array([0, 0, 5.5])])
    porous = lattice(10, 10, 10)
    large = lattice(2, 2, 1, spacing=4) + np.array([0, 0, 4.5])
    struts = porous[(porous == 0.5).sum(axis=1) >= 2]
    sites = lattice(10, 10, 20)
    gel = sites[(sites[:, 2] < 8) & (((sites - 0.5) % 5 == 0).sum(axis=1) >= 2)]
    clumps = (scatter(12, (14, 14, 14), 6)[:, None] + lattice(2, 2, 2, spacing=0.7)).reshape(-1, 3)
    cases = {
        "slab": ((slab, 0.53, (8, 8, 16)), "z"),
        "slab across the face": ((slab - (0, 0, 2), 0.53, (8, 8, 16)), "z"),
        "a little headroom": ((block, 0.53, (8, 8, 10)), "z"),
        "slab under fliers": ((fliers, 0.53, (8, 8, 16)), "z"),
        "column": ((block, 0.53, (20, 8, 20)), "x and z"),
        "blob": ((ball, 0.53, (30, 30, 30)), "x, y and z"),
        "blob that does not touch": ((block, 0.4, (20, 20, 20)), "x, y and z"),
        "tilted": ((column, 0.55, cube, 2), "x"),
        "slanting": ((slant, 0.5, (12, 12, 3)), "x and y"),
        "slab of gel": ((gel, 0.5, (10, 10, 20)), ""),
        "full": ((block, 0.53, cube), ""),
        "full and tilted": ((sheared, 0.55, cube, 2), ""),
        "large on small": (
            (np.vstack([slab, large]), [0.53] * len(slab) + [1.9] * 4, (8, 8, 8.8)),
            "",
        ),
        "struts": ((struts, 0.5, (10, 10, 10)), ""),
        "wire": ((lattice(20, 1, 1), 0.5, (20, 9, 9)), ""),
        "sparse crystal": ((lattice(3, 3, 3, spacing=5), 0.5, (15, 15, 15)), ""),
        "layers": ((lattice(8, 8, 2) * (1, 1, 4), 0.5, cube), ""),
        "gas of clumps": ((clumps, 0.5, (14, 14, 14)), ""),
        "empty": ((np.zeros((0, 3)), 0.5, cube), ""),
    }
    for seed, share in enumerate([0.15, 0.25, 0.31, 0.5]):
        kept = np.random.default_rng(seed).random(len(porous)) < share
        cases[f"porous {share}"] = ((porous[kept], 0.5, (10, 10, 10)), "")
    for seed, (count, side) in enumerate(itertools.product([1, 2, 5, 12, 40, 150], [5, 9, 30])):
        cases[f"gas {count} {side}"] = ((scatter(count, [side] * 3, seed), 0.5, [side] * 3), "")
    return cases


@RANKS
def test_what_does_not_fill_its_periodic_box_is_a_bed(ranks):
    cases = beds()
    path = write_frames([frame for frame, _ in cases.values()])
    assert_beds(cases, reports(path, "--dim", 3, ranks=ranks))


def test_discs_that_do_not_fill_their_periodic_box_are_a_bed():
    cases = {
        "strip": ((lattice(10, 4), 0.5, (10, 12)), "y"),
        "patch": ((lattice(4, 4), 0.5, (12, 12)), "x and y"),
        "chain": ((lattice(12, 1), 0.5, (12, 12)), ""),
        "gas": ((scatter(60, (20, 20), 1), 0.5, (20, 20)), ""),
    }
    assert_beds(cases, reports(write_frames([frame for frame, _ in cases.values()])))


def test_a_window_in_the_bed_mends_it():
    path = write_frames([(lattice(4, 4, 8), 0.5, (4, 4, 20))])
    (result,) = reports(path, "--window", "z", 1, 7)
    assert result["warnings"] == [] and result["K"][:3] == pytest.approx([1, 1, 1])


SIDE, RADIUS = 6, 0.51
POINTS = jitter(lattice(SIDE, SIDE, SIDE), 5, 0.012)


def pairs_within(distance):
    pairs = cKDTree(POINTS, boxsize=SIDE).query_pairs(distance, output_type="ndarray")
    return pairs[np.lexsort(pairs.T)] + 1


def write_lists(lists, conductance):
    text = ""
    for step, pairs in enumerate(lists):
        text += f"ITEM: TIMESTEP\n{step}\nITEM: NUMBER OF ENTRIES\n{len(pairs)}\n"
        text += "ITEM: ENTRIES id1 id2" + (" conductance\n" if conductance else "\n")
        text += "".join(f"{a} {b}{' 1' if conductance else ''}\n" for a, b in pairs)
    Path("pairs.local").write_text(text)
    return "pairs.local"


def check_lists(cases, *words, ranks=None, conductance=False):
    """Each input is (positions, radius, pairs)."""
    inputs = [case for case, _ in cases.values()]
    path = write_frames([(points, radius, [SIDE] * 3) for points, radius, _ in inputs])
    pairs = write_lists([pairs for _, _, pairs in inputs], conductance)
    assert_warnings(cases, reports(path, "--contacts", pairs, *words, ranks=ranks))


TRUE = pairs_within(2 * RADIUS)
SHUFFLE = np.random.default_rng(7).permutation(len(POINTS))
MISNUMBERED = SHUFFLE[TRUE - 1] + 1
APART, UNLISTED = "listed pairs do not touch", "are not listed"


@RANKS
def test_a_list_must_agree_with_the_geometry(ranks):
    floor = [(1, i + 1) for i in range(12, len(POINTS)) if POINTS[i, 2] < 1 and i not in (30, 36)]
    floor = np.array(floor[:12])
    inner = cKDTree(POINTS).query_pairs(1.1, output_type="ndarray") + 1
    cases = {
        "true": ((POINTS, RADIUS, TRUE), []),
        "without grazing pairs": ((POINTS, RADIUS, pairs_within(2 * RADIUS - 0.005)), []),
        "with necks": ((POINTS, RADIUS, pairs_within(2 * RADIUS + 0.03)), []),
        "all necks": ((POINTS, 0.495, pairs_within(1.1)), []),
        "rounded": ((POINTS.round(2), RADIUS, TRUE), []),
        "empty, and nothing touches": ((POINTS, 0.4, []), []),
        "exact touches across the faces": ((lattice(SIDE, SIDE, SIDE), 0.5, inner), []),
        "empty": ((POINTS, RADIUS, []), [f"empty, though {len(TRUE)} pairs"]),
        "one piece": ((POINTS, RADIUS, TRUE[:200]), [f"{len(TRUE) - 200} of the {len(TRUE)}"]),
        "one piece, rounded": ((POINTS.round(2), RADIUS, TRUE[:200]), [UNLISTED]),
        "other ids": ((POINTS, RADIUS, MISNUMBERED), [UNLISTED, APART]),
        "a wall": ((POINTS, RADIUS, np.vstack([TRUE, floor])), [f"12 of the {len(TRUE) + 12}"]),
        "second neighbours": ((POINTS, RADIUS, pairs_within(1.5)), [APART]),
        "small radii": ((POINTS, RADIUS / 2, TRUE), [APART]),
    }
    check_lists(cases, ranks=ranks)


@RANKS
def test_a_stale_list_is_seen_in_a_warm_series(ranks):
    stale = pairs_within(2 * 0.499)
    radii = {"first": 0.499, "again": 0.499, "kept": 0.499, "grown": 0.51, "shrunk": 0.499}
    cases = {name: ((POINTS, r, stale), [UNLISTED] * (r > 0.5)) for name, r in radii.items()}
    check_lists(cases, ranks=ranks)


def test_a_gap_or_a_law_may_bridge_listed_pairs():
    cases = {"second neighbours": ((POINTS, RADIUS, pairs_within(1.5)), [])}
    check_lists(cases, "--gap", 0.5)
    check_lists(cases, "--law", "tunnel", 1, 0.1)


def test_given_conductances_may_be_of_other_shapes():
    cases = {
        "inscribed spheres": ((POINTS, 0.2, TRUE), []),
        "bounding spheres": ((POINTS, 0.8, TRUE), []),
        "long particles": ((POINTS, 0.5, pairs_within(2.1)), []),
        "other ids": ((POINTS, RADIUS, MISNUMBERED), [UNLISTED, APART]),
    }
    check_lists(cases, conductance=True)
    words = ("frames.dump", "--contacts", "pairs.local", "--law", "hertz", 1)
    assert "`--law hertz` is not used" in refusal(*words)


@RANKS
@pytest.mark.parametrize(("pairs", "cause"), [(TRUE[:200], UNLISTED), (MISNUMBERED, APART)])
def test_a_list_that_is_wrong_at_the_start_is_refused(pairs, cause, ranks):
    path = write_frames([(POINTS, RADIUS, [SIDE] * 3)])
    words = (path, "--contacts", write_lists([pairs], conductance=False))
    error = refusal(*words, "--on_error", "warn", ranks=ranks)
    assert cause in error and "`--trust list`" in error
    assert reports(*words, "--trust", "list", ranks=ranks)[0]["contacts"] == len(pairs)


@pytest.mark.parametrize("conductance", [False, True])
def test_a_periodic_list_needs_its_box(conductance):
    path = support.write_dump("open.dump", POINTS, RADIUS, [SIDE] * 3, periodic="")
    error = refusal(path, "--contacts", write_lists([TRUE], conductance))
    wrapped = (abs(POINTS[TRUE[:, 0] - 1] - POINTS[TRUE[:, 1] - 1]) > 3).any(axis=1).sum()
    assert f" {wrapped} listed pairs are far apart" in error and "--periodic" in error


@RANKS
def test_keywords_without_effect_are_each_named(ranks):
    path = support.write_dump("a.dump", lattice(3, 3, 3), 0.5, [3] * 3, types=[1] * 26 + [3])
    words = "--boundary linear --window histogram --vtk_every 2"
    words += " --append yes --material 3 1 --material 2 5"
    (result,) = reports(path, *words.split(), ranks=ranks)
    named = ["boundary linear", "window histogram", "vtk_every"]
    assert [text.split("`")[1] for text in result["warnings"]] == [*named, "append yes", "material"]
    assert "`--type_radius * 0.7`" in refusal(path, "--radius", 0.7, ranks=ranks)
    assert "type 2," in result["warnings"][-1]
    assert result["K"][:3] == pytest.approx([1, 1, 1])
    words = "--radius 0.5 --law tunnel 1 0.1 --gap 0.1 --boundary cut --material 2*3 1"
    assert reports(path, *words.split(), ranks=ranks)[0]["warnings"] == []


def test_a_field_needs_vtk():
    path = write_frames([(lattice(3, 3, 3), 0.5, [3] * 3)])
    assert "--field is not used" in support.condnet("analyze", path, "--field", 0, 1, 0).stderr


@RANKS
def test_the_report_says_why_k_is_zero(ranks):
    cube, box = lattice(4, 4, 4), [4] * 3
    broken = np.delete(lattice(10, 1, 1), [3, 6], axis=0)
    frames = [(cube, 0.5, box), (cube, 0.3, box), (broken, 0.5, (10, 2, 1)), (cube[:0], 0.5, box)]
    assert [r["why_zero"] for r in reports(write_frames(frames), "--dim", 3, ranks=ranks)] == [
        "",
        "nothing touches: the nearest two surfaces are 0.4 apart, and the largest radius is 0.3",
        "nothing that conducts spans x or y: "
        "the longest cluster reaches 60% of the way along x, 50% along y",
        "there are no particles",
    ]
    text = support.condnet("analyze", write_frames(frames[:1]), "--law", "hertz", 1).stdout
    assert "why K is 0     particles touch, but no contact conducts" in text


def test_the_report_says_that_no_path_joins_the_terminals():
    column = np.delete(lattice(1, 1, 8), 5, axis=0)
    path = support.write_dump(
        "a.dump", column, 0.5, (1, 1, 8), periodic="", types=[1, 3, 3, 3, 3, 3, 2]
    )
    for boundary, why in [
        ("walls z 0 8", "joins the walls: the longest cluster reaches 62.5% of the way along z"),
        ("walls z -1 9", "joins the walls, as no particle touches either"),
        ("electrodes z 1 2", "joins the electrodes: the longest cluster reaches"),
    ]:
        (result,) = reports(path, "--boundary", *boundary.split())
        assert result["plate_conductance"] == 0 and why in result["why_zero"]
    path = support.write_dump("b.dump", lattice(1, 1, 7), 0.5, (1, 1, 7), periodic="")
    words = "--boundary walls z 0 7 --voltage 3"
    text = support.condnet("analyze", path, *words.split()).stdout
    assert "2 wall contacts" in text and "between the walls" in text and "why K" not in text
    assert "3 drives a current of 0.375, with a power of 1.125" in text


@pytest.mark.parametrize(
    ("series", "reminder"),
    [
        ("X", None),
        ("XX..", None),
        (".XXX", "in 3 of 4 evaluations, and still at step 3"),
        ("X.X.", "in 2 of 4 evaluations, last at step 2"),
    ],
)
def test_a_warning_is_repeated_at_the_end_if_it_still_matters(series, reminder):
    frames = [(lattice(4, 4, 4), 0.499 if mark == "X" else 0.5, [4] * 3) for mark in series]
    run = support.condnet("analyze", write_frames(frames), "--csv", "-")
    first, *rest = run.stderr.splitlines()
    assert f"(step {series.index('X')}," in first and "nearly do" in first
    assert [line.split(": ")[2] for line in rest] == ([reminder] if reminder else [])
    assert [row["warnings"] for row in support.parse_csv(run.stdout)] == [m == "X" for m in series]


def test_diameters_that_are_read_as_radii():
    balls, discs = jitter(lattice(6, 6, 6), 1), jitter(lattice(12, 12), 2)
    for centres, box in ((balls, (6, 6, 6)), (discs, (12, 12))):
        first, second = reports(write_frames([(centres, 0.52, box), (centres, 1.04, box)]))
        assert first["warnings"] == []
        (warning,) = second["warnings"]
        assert f"{second['solid_fraction']:.2g} times the volume" in warning
        doubled = write_frames([(centres, 1.04, box)])
        assert "`--trust radii`" in refusal(doubled)
        assert reports(doubled, "--trust", "radii")[0]["warnings"] == []
        at_random = np.random.default_rng(3).uniform(0, box, centres.shape)
        (meant,) = reports(write_frames([(at_random, 1.04, box)]))
        assert meant["solid_fraction"] > 3 and meant["warnings"] == []
    (thin,) = reports(write_frames([(balls, 0.52, (6, 6, 6))]), "--window", "z", 2.4, 2.6)
    assert thin["solid_fraction"] > 2
    assert not any("times the volume" in warning for warning in thin["warnings"])
