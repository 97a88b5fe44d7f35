"""The formats of further DEM codes give the result of the clean file, on one rank and on two."""

import functools
import gzip
from pathlib import Path

import dem_files as dem
import particle_files as files
import pytest
import support
from dem_files import COUNT
from particle_files import BALLS, DISCS, PERIODIC, SIDE, analyze, assert_same, lines, refusal, write

EXACT = ["--law", "hertz", 1, "--tol", 1e-10, "--csv", "-"]
NO_BONDS = ["--bond", "*", 0]


@functools.cache
def clean(dim=3):
    return analyze(write("clean", files.dump(BALLS if dim == 3 else DISCS)))[0]


def write_all(contents):
    for name, content in contents.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        write(name, content)
    return list(contents)


def assert_clean(names, *words, frames=None, expected=None, ranks=None):
    """Sound files draw no warning."""
    run = support.condnet("analyze", *names, *words, *EXACT, ranks=ranks)
    rows = support.parse_csv(run.stdout)
    assert (len(rows), run.stderr) == (frames or len(names), "")
    for index, row in enumerate(rows):
        print(index)
        assert_same(row, expected or clean())
    return rows


def extended_xyz(side):
    head = f'Lattice="{side} 0 0 0 {side} 0 0 0 {side}" Properties=pos:R:3:radius:R:1'
    return f"{COUNT}\n{head}\n" + lines("{x} {y} {z} {r}")


def boxed_files():
    centred = [(x - SIDE / 2, y - SIDE / 2, z - SIDE / 2, r) for x, y, z, r in BALLS]
    series = lines("{i} {r} {x} {y} {z} 0", centred)
    write_all({**dem.esys_snapshot(), "shapes": dem.ROCKABLE_SHAPES})
    return ["snap_0"] + write_all(
        {
            "geo": dem.esys(bonds=[(1, 2, 0)]),
            "conf": dem.rockable(),
            "musen": dem.musen(),
            "configuration": dem.lf_dem_configuration(),
            "par": dem.lf_dem_head(dem.LF_DEM_COLUMNS) + dem.lf_dem_frame(series),
            "old-par": dem.lf_dem_head("") + "# 0.1 0 1 0 0.1\n" + series,
            "spreadsheet": files.dump(step=6).replace(" ", ";").replace(".", ","),
            "no-break-spaces": files.dump(step=7).replace(" ", "\u00a0"),
            "geo-with-commas": dem.esys().replace(" ", ","),
            "upper-case": files.dump(step=8).upper(),
            "upper-case-conf": dem.rockable().replace("Ball", "BALL"),
            "quoted": "".join(
                '"' + line.replace(" ", '","') + '"\n' for line in files.dump(step=9).splitlines()
            ),
            "titled-sheet": "Bed;;\n;;\n" + files.dump(step=10).replace(" ", ";"),
            "commented": files.dump(step=11).replace("\n2 1 ", "\n# a note\n2 1 ") + "# end\n",
            "commented-musen": dem.musen() + "# end\n",
            "commented-configuration": dem.lf_dem_configuration() + "# end\n",
            "twice-titled": "2 bodies at rest\n" + files.data().replace("Bed", "BOUNDARY P P P"),
            "xyz-commas": extended_xyz("5").replace(" ", ","),
            "xyz-decimal-commas": extended_xyz("5.0").replace(".", ","),
            "titled": "Bed of Monday\n\n" + files.dump(step=5),
        }
    )


def boxless_files():
    for folder, binary in (("text", False), ("binary", True)):
        positions, sizes = dem.foam_cloud(binary=binary)
        write_all({f"{folder}/positions": positions, f"{folder}/d": sizes})
    return ["text/positions", "binary/positions"] + write_all(
        {
            "mfix": dem.mfix(),
            "mfix-tabs": dem.mfix("  {x}  {y}  {z}  1  {d}  2500").replace(" ", "\t"),
            "titled-mercury": "Bed\n" + files.mercury(),
            "mark-in-a-cell": "#,x,y,z,r\n" + lines("{x},{y},{z},{r}"),
            "xyz-spaced": f"{COUNT}\n\nProperties=pos:R:3:radius:R:1\n\n"
            + lines("{x} {y} {z} {r}\n"),
            "mfix-commas": dem.mfix("{x}, {y}, {z}, {d}, 2500, 300", phase="F 2"),
            "particle_input.dat": lines("{x} {y} {z} {r} 2500 0 0 0"),
            "kratos": dem.kratos(),
            "edem": dem.edem_one_a_line(),
            "edem-bare-names": dem.edem_one_a_line(after_name=""),
            "edem-semicolons": dem.edem_one_a_line(";").replace(".", ","),
            "edem-quoted": "".join(
                '"' + line.replace(",", '","') + '"\n'
                for line in dem.edem_one_a_line().splitlines()
            ),
            "comment-after": "x,y,z,radius # dry, settled\n" + lines("{x},{y},{z},{r} # bead"),
            "comment-of-fortran": "x y z r ! dry\n" + lines("{x} {y} {z} {r} ! bead"),
            "comment-of-matlab": "x,y,z,Fe % by mass,r % dry\n" + lines("{x},{y},{z},3 %,{r}"),
            "comment-below": "x,y,z,radius\n# a, b, c, d\n" + lines("{x},{y},{z},{r}"),
            "comment-on-x-and-y": "r y z x\n# x and y vary\n" + lines("{r} {y} {z} {x}"),
            "comment-among-rows": "x y z r\n# layer 1\n"
            + lines("{x} {y} {z} {r}", BALLS[:50])
            + "# layer 2\n\n"
            + lines("{x} {y} {z} {r}", BALLS[50:]),
            "named-molecules": "molecule,x,y,z,r\n" + lines("SOL,{x},{y},{z},{r}"),
        }
    )


@pytest.mark.parametrize("ranks", [None, 2])
def test_every_format(ranks):
    if ranks:
        support.need_backend("mpi")
    boxed = boxed_files()
    rows = assert_clean(boxed + boxless_files(), *PERIODIC, *NO_BONDS, ranks=ranks)
    assert [(row["step"], row["time"]) for row in rows[:1]] == [(300, 150)]
    assert (rows[2]["time"], rows[len(boxed)]["time"]) == (0.25, 0.5)


def test_files_with_their_own_box():
    assert_clean(boxed_files(), *NO_BONDS)
    assert_clean(["titled", "titled-sheet"], "--format", "dump")
    assert_clean([write("old", dem.old_binary_dump())], "--columns", "x,y,z,radius")
    assert "--columns" in refusal("old")


def test_a_cfg_keeps_its_box_through_a_spreadsheet():
    cell = "".join(f'"H0({i},{j})",=,{SIDE * (i == j)},A\n' for i in (1, 2, 3) for j in (1, 2, 3))
    fractions = [(x / SIDE, y / SIDE, z / SIDE, r) for x, y, z, r in BALLS]
    head = f"Number,of,particles,=,{COUNT}\nA,=,1\n{cell}.NO_VELOCITY.\nauxiliary[0],=,radius\n"
    sheet = write("sheet", head + lines("1\nC\n{x},{y},{z},{r}", fractions))
    assert_clean([sheet], "--periodic", "xyz")


def test_two_dimensions():
    columns = "#1: particle index\n#2: radius\n#3: position x\n#4: position z\n"
    contents = {
        "geo": dem.esys(DISCS, dim=2),
        "configuration": dem.lf_dem_configuration(DISCS, dim=2),
        "par": dem.lf_dem_head(columns, len(DISCS), 2)
        + dem.lf_dem_frame(lines("{i} {r} {x} {y}", DISCS)),
    }
    assert_clean(write_all(contents), expected=clean(2))
    mfix = write("mfix", dem.mfix("{x} {y} 1 {d} 2500", DISCS, dim=2))
    assert_clean([mfix], "--box", 0, SIDE, 0, SIDE, "--periodic", "xy", expected=clean(2))


def test_sheared_cells():
    table = write("table", files.table())
    write_all({"shapes": dem.ROCKABLE_SHAPES, "xy": dem.rockable(tilt=1.25)})
    write("xz", dem.lf_dem_configuration(shift=1.25))
    for name, tilt in (("xy", [1.25, 0, 0]), ("xz", [0, 1.25, 0])):
        assert_same(analyze(name)[0], analyze(table, *PERIODIC, "--tilt", *tilt)[0])


def test_one_value_for_all_particles():
    (expected,) = analyze(write("t", "x y z\n" + lines("{x} {y} {z}")), *PERIODIC, "--radius", 0.55)
    positions, _ = dem.foam_cloud()
    write_all({"a/positions": positions, "a/d": dem.foam("scalarField", f"{COUNT}{{1.1}}")})
    write("mfix", dem.mfix("{x} {y} {z} 2500", phase="F 2", diameter="F 1.1"))
    assert_clean(["a/positions", "mfix"], *PERIODIC, expected=expected)
    write("list", dem.foam("vectorField", f"(\n{lines('({x} {y} {z})')})"))
    assert_clean(["list"], *PERIODIC, "--radius", 0.55, expected=expected)
    assert analyze("mfix", *PERIODIC, "--material", 2, 0)[0]["K"] == 0


def test_a_cloud_of_several_processors_is_one_frame():
    for processor, rows in enumerate((BALLS[:40], BALLS[40:])):
        positions, sizes = dem.foam_cloud(rows)
        write_all({f"processor{processor}/positions": positions, f"processor{processor}/d": sizes})
    assert_clean(["processor*/positions"], *PERIODIC)


def test_musen_has_a_frame_for_each_instant():
    late = "0 900 1 1 5 0.01 0.01 23 DUST 24 1 2 2 0 12 0 0 0 2 1.5 12 0 0 0\n"
    bond = "0 901 1 9 5 1 2 0.1 1 23 GLUE 24 1 2 2 0 12 0 0 0 43 0\n"
    write("m", dem.musen("2 0 12 {x} {y} {z} 2 1.5 12 {y} {z} {x}", late + bond))
    run = support.condnet("analyze", "m", *EXACT)
    first, second = support.parse_csv(run.stdout)
    assert_same(first, clean())
    assert (second["time"], second["particles"]) == (1.5, COUNT + 1)
    assert second["Kxx"] == pytest.approx(clean()["Kyy"], rel=1e-8)
    assert "frame 1" in run.stderr and "bonds" in run.stderr and "frame 0" not in run.stderr


def test_lf_dem_interactions_are_contacts_where_their_state_says_so():
    rows = "".join(f"{n} {r} {x} {y} {z} 0\n" for n, (x, y, z, r) in enumerate(BALLS))
    write("par", dem.lf_dem_head(dem.LF_DEM_COLUMNS) + dem.lf_dem_frame(rows) * 2 + "# cut\n1 1")
    columns = "#1: particle 1 label\n#2: particle 2 label\n#3: contact state (0 = no contact)\n"
    pairs = "0 99 0\n" + "".join(f"{i - 1} {j - 1} 2\n" for i, j in files.touching())
    write("int", dem.lf_dem_head(columns) + dem.lf_dem_frame(pairs) * 2)
    run = support.condnet("analyze", "par", "--contacts", "int", *EXACT)
    assert [row["contacts"] for row in support.parse_csv(run.stdout)] == [clean()["contacts"]] * 2
    assert run.stderr.count("warning") == 1 and "cut off" in run.stderr
    assert "int_" in refusal("par", "--contacts", "par")


def test_yade_attributes_and_clumps():
    kinds = lines("{x} {y} {z} {r} 0.5 KIND").replace("KIND", "2", 40).replace("KIND", "1")
    (expected,) = analyze(write("t", "x y z r a type\n" + kinds), *PERIODIC, "--material", 2, 0.1)
    write("attributes", "#format x_y_z_r_attrs\nmy bed# x y z r time phase\n" + kinds)
    words = [*PERIODIC, "--material", 2, 0.1, "--columns", "type=phase"]
    assert_clean(["attributes"], *words, expected=expected)

    def grouped(first):
        groups = (first + n // SIDE if n < 50 else first - 1 for n in range(COUNT))
        return "".join(
            f"{x} {y} {z} {r} {group}\n" for (x, y, z, r), group in zip(BALLS, groups, strict=True)
        )

    write("clumps", "#format x_y_z_r_clumpId\n" + grouped(0))
    write("pack", f"##PERIODIC:: {SIDE} {SIDE} {SIDE}\n" + grouped(0))
    write("molecules", "x y z r mol\n" + grouped(1))
    box = [*PERIODIC[:7], "--periodic", "xy"]
    others = analyze("clumps", "pack", *box)
    (expected,) = analyze("molecules", *box, "--bodies", "molecule")
    assert expected["K"] > 0
    for row in others:
        assert_same(row, expected)


def test_frames_parted_by_comments():
    rows = lines("{x} {y} {z} {r}")
    with_ids = lines("{i} {x} {y} {z} {r}")
    contents = {
        "times": f"# x y z r\n# t = 0.5\n{rows}# t = 1.5 s\n{rows}",
        "titled": f"Run 7\nsize 5 5 5\n# x y z r\n# t = 2\n{rows}# t = 3\n{rows}",
        "steps": f"# Step: 10\nx y z r\n{rows}\n# Step: 20\nx y z r\n{rows}",
        "bare": f"x y z r\nFrame 1\n{rows}Frame 2\n{rows}",
        "ids": f"id x y z r\n{with_ids}\n\n{with_ids}",
    }
    frames = assert_clean(write_all(contents), *PERIODIC, frames=10)
    assert [frames[0]["time"], frames[1]["time"]] == [0.5, 1.5]
    assert [frames[4]["step"], frames[5]["step"]] == [10, 20]
    short = "".join(f"# t = {time}\ntype x y z r\nA 1 1 1 1\n" for time in (4, 5))
    assert [row["time"] for row in analyze(write("short", short), *PERIODIC)] == [4, 5]
    moved = lines("{y} {z} {x} {r}", BALLS[::-1])
    for second in (moved, lines("{x} {y} {z} {r}", BALLS[:9])):
        message = refusal(write("t", f"x y z r\n{rows}# later\n{second}"))
        assert f"the rows from line {COUNT + 3} on look like the same particles" in message
    message = refusal(write("t", f"x y z r\n{rows}{lines('{x}1 {y} {z} {r}')}"))
    assert f"the rows from line {COUNT + 2} on look like the same particles" in message
    shifted = lines("{x} {y} {z} {r}", [(x + 0.2, y, z, r) for x, y, z, r in BALLS])
    write("t", f"x y z r\n{rows}# more\n{shifted}")
    assert [row["particles"] for row in analyze("t", "--pieces", "particles")] == [2 * COUNT]


def test_a_rockable_body_has_the_size_of_its_shape():
    write_all({"shapes": dem.ROCKABLE_SHAPES, "conf": dem.rockable()})
    assert_clean(["conf"], "--columns", "-,type,-,diameter,x,y,z")
    write("input", dem.rockable() + "homothetyRange 1 9 0.5 0.6 0\n")
    assert "not carried out" in refusal("input")


def gsd_file(name, frames):
    hoomd = pytest.importorskip("gsd.hoomd")
    old = hasattr(hoomd, "Snapshot") and not hasattr(hoomd, "Frame")
    with hoomd.open(name, "wb" if old else "w") as file:
        for values in frames:
            frame = hoomd.Snapshot() if old else hoomd.Frame()
            for key, value in values.items():
                group, member = key.split(".")
                setattr(getattr(frame, group), member, value)
            file.append(frame)
    return name


def test_gsd_files_from_their_own_writer():
    bed = {
        "configuration.box": [SIDE] * 3 + [0.25, 0, 0],
        "particles.N": COUNT,
        "particles.position": [row[:3] for row in BALLS],
        "particles.diameter": [2 * row[3] for row in BALLS],
        "particles.types": ["glass", "steel"],
        "particles.typeid": [n % 2 for n in range(COUNT)],
    }
    gsd_file("bed", [{**bed, "configuration.step": step} for step in (10, 20, 30)])
    typed = "".join(f"{1 + n % 2} {x} {y} {z} {r}\n" for n, (x, y, z, r) in enumerate(BALLS))
    words = ["--material", 2, 0.1]
    (expected,) = analyze(
        write("t", "type x y z r\n" + typed), *PERIODIC, "--tilt", 1.25, 0, 0, *words
    )
    rows = assert_clean(["bed"], *words, "--frames", "::2", frames=2, expected=expected, ranks=2)
    assert [row["step"] for row in rows] == [10, 30]
    content = Path("bed").read_bytes()
    assert "cut short" in refusal(write("cut", content[: len(content) // 2]))
    assert "cannot be piped" in refusal("-", stdin=content)

    # A ring of four discs, joined by two bodies and two bonds.
    ring = {
        "configuration.box": [8, 4, 0, 0, 0, 0],
        "configuration.dimensions": 2,
        "particles.N": 4,
        "particles.position": [(x, 0, 0) for x in (-3, -1, 1, 3)],
    }
    bonded = {
        "particles.body": [0, 0, 2, 2],
        "bonds.N": 2,
        "bonds.group": [(1, 2), (3, 0)],
        "bonds.types": ["a"],
    }
    (row,) = support.analyze(
        gsd_file("ring", [{**ring, **bonded}]), "--bond", 1, 3, "--bodies", "molecule"
    )
    assert (row["dim"], row["Kxx"]) == (2, pytest.approx(8**2 / 32 * 3 / 2))
    assert support.analyze(gsd_file("plain", [ring]), "--radius", 1)[0]["contacts"] == 4

    def shaped(shape):
        return gsd_file(
            "shaped", [{**ring, "particles.types": ["A"], "particles.type_shapes": [shape]}]
        )

    for shape in (
        {"type": "Sphere", "diameter": 2.1},
        {"type": "Ellipsoid", "a": 1.1, "b": 0.5, "c": 0.5},
    ):
        assert support.analyze(shaped(shape))[0]["contacts"] == 4
    assert "--contacts" in refusal(shaped({"type": "ConvexPolyhedron", "vertices": []}))


def test_a_compressed_cloud():
    support.need_backend("libarchive")
    positions, sizes = dem.foam_cloud()
    write("d.gz", gzip.compress(sizes))
    assert_clean([write("positions.gz", gzip.compress(positions))], *PERIODIC)


BAD = {
    "esys count": (
        dem.esys().replace(f"\n{COUNT}\n", "\n99999\n"),
        "line 133: the frame at line 1 states 99999 rows, but ends after 125",
    ),
    "yade cell": ("#format x_y_z_r\n#N/A 1 1 1\n1 1 1 1\n", "line 2: x (column 1) is '#N/A'"),
    "esys worker": (dem.esys_snapshot()["snap_0"], "line 9: the file of particles 'snap_1'"),
    "mfix flag": (dem.mfix(phase="maybe"), "line 13: expected T or F"),
    "mfix columns": (dem.mfix("{x} {y} {z} 1 {d}"), "the variables marked T need 6"),
    "mfix count": (dem.mfix() + "1 1 1 1 1 1\n", "line 146: expected the end"),
    "superquadrics": (
        dem.mfix("{x} {y} {z} 1 {d} 1" + " 1" * 9, more="SQP_semiaxis: T\n"),
        "--contacts",
    ),
    "kratos node": (dem.kratos().replace("701 1 1\n", "701 1 500\n"), "node 500 is not among"),
    "kratos radius": (dem.kratos().replace("RADIUS\n1 0", "RADIUS\n999 0"), "no RADIUS for node 1"),
    "kratos clusters": (dem.kratos("Cluster3D"), "--contacts"),
    "kratos element": (
        dem.kratos().replace("702 1 2\n", "702 1 2 3\n"),
        "line 137: expected an element with as many nodes",
    ),
    "kratos twins": (dem.kratos().replace("999 1 1 1", "7 1 1 1"), "places have the id 7"),
    "rockable row": (dem.rockable().replace("Ball 0 2 ", "Ball 2 "), "line 14: the row has 21"),
    "rockable count": (
        dem.rockable().replace(f"Particles {COUNT + 2}", f"Particles {COUNT}"),
        f"line 136: 'Particles' states {COUNT} rows, but more follow",
    ),
    "musen type": (dem.musen().replace("\n0 2 1 1 ", "\n0 2 1 "), "line 3: the type 5 (tag 1)"),
    "musen no type": (dem.musen().replace("\n0 2 1 1 ", "\n0 2 ? 1 "), "line 3: expected an obj"),
    "musen first row": ("O" + dem.musen().split("\n", 1)[1][1:], "line 1: expected the number"),
    "lf_dem row": (
        dem.lf_dem_configuration() + "1 1 1 1 0.5\n",
        f"line {COUNT + 3}: the row has 5 fields, but the first has 4",
    ),
    "rockable plate": (dem.rockable(driven=0), "line 11: these particles ('Plate')"),
    "rockable shapes": (dem.rockable().replace("/shapes", "/none"), "the shape file 'none'"),
    "musen tag": (dem.musen("2 0 12 {x} {y} {z} 99 1"), "line 2: the tag 99 is not known"),
    "musen cut": (dem.musen("2 0 12 {x} {y}"), "line 2: the tag 12 needs 3 numbers"),
    "lf_dem count": (dem.lf_dem_head(dem.LF_DEM_COLUMNS) + "0 1 0 0 0 0\n", "states 125 particles"),
    "lf_dem cut": (dem.lf_dem_configuration().rsplit("\n", 2)[0] + "\n", "ends here with 124"),
    "barycentric": (dem.foam("Cloud<a>", "1((0.2 0.3 0.4 0.1) 3 4 1)"), "foamToVTK"),
    "foam count": (dem.foam("vectorField", "2000000000((0 0 0))"), "states 2000000000 positions"),
    "foam sheet": (dem.foam_cloud()[0].replace(b" ", b";"), "like the format 'foam' with its"),
    "xyz sheet": ("2\nbed\nC,0,0,0\nC,1,0,0\n", "like the format 'xyz' with its blanks replaced"),
    "foam cut": (dem.foam_cloud(binary=True)[0][:999], "cut short"),
    "foam field": (dem.foam_cloud()[1], "no list of positions"),
    "binary chunks": (dem.old_binary_dump().replace(b"\x7d", b"\x7c", 1), "do not add up"),
}


@pytest.mark.parametrize("case", BAD)
def test_the_message_names_the_place_and_the_cause(case):
    content, cause = BAD[case]
    write("shapes", dem.ROCKABLE_SHAPES)
    words = ["--columns", "x,y,z,radius"] if case == "binary chunks" else []
    message = refusal(write("bad", content), *words)
    assert message.startswith("condnet: error: bad: ")
    assert cause in message


def test_a_column_that_may_matter_is_not_passed_over():
    write("flat", "x,y,height,r\n" + lines("{x},{y},{z},{r}"))
    write("rods", "x,y,z,r,length\n" + lines("{x},{y},{z},{r},2"))
    assert "--columns z=height" in refusal("flat")
    assert "--columns length=length" in refusal("rods")
    assert_clean(["flat"], *PERIODIC, "--columns", "z=height")
    assert_clean(["rods"], *PERIODIC, "--columns", "length=-")
