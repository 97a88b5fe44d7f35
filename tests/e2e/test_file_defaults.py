"""A file is read rightly with no option, or the error names the option for each reading."""

import itertools
import json
import math
import struct

import dem_files as dem
import particle_files as files
import pytest
import support
from particle_files import BALLS, DISCS, PERIODIC, SIDE, analyze, assert_same, lines, refusal, write

COUNT = len(BALLS)
ROWS = lines("{x} {y} {z} {r}")
CUBE = [(x + 0.5, y + 0.5, z + 0.5, 0.5) for x, y, z in itertools.product(range(SIDE), repeat=3)]
OPEN_Z = [*PERIODIC[:7], "--periodic", "xy"]


@pytest.fixture(params=[None, 2])
def ranks(request):
    if request.param:
        support.need_backend("mpi")
    return request.param


def clean():
    return analyze(write("clean", files.dump()))[0]


def restart(rows=BALLS, boundaries=None, kind="SphericalParticle", count=None):
    boundaries = boundaries or [
        f"PeriodicBoundary id 0 normal {normal} scaleFactor 1 distanceLeft {left} "
        f"distanceRight {left + SIDE} shift 0 0 0"
        for normal, left in (("1 0 0", 0), ("0 -1 0", -SIDE), ("0 0 1", 0))
    ]
    return (
        "MercuryDPM 1.0 runNumber 0 name bed\ndataFile fileType ONE_FILE saveCount 5\n"
        f"xMin -9 xMax 9 yMin -9 yMax 9 zMin 0 zMax {SIDE}\ntimeStep 0.5 time 4 ntimeSteps 8\n"
        "Species 1\nLinearViscoelasticFrictionSpecies id 0 density 1\nWalls 0\n"
        f"Boundaries {len(boundaries)}\n"
        + "".join(line + "\n" for line in boundaries)
        + f"Particles {count or len(rows)}\n"
        + lines(kind + " id {i} indSpecies 0 position {x} {y} {z} force 0 0 0 radius {r}", rows)
        + "Interactions 0\n"
    )


def xyz(comment, rows=BALLS):
    return f"{len(rows)}\n{comment} Properties=pos:R:3:radius:R:1\n" + lines(
        "{x} {y} {z} {r}", rows
    )


def test_files_that_give_the_clean_result(ranks):
    contents = {
        "twice": files.dump(names="id type type x y z r", template="{i} 1 1 {x} {y} {z} {r}"),
        "twice-table": "type,type,x,y,z,r\n" + lines("1,1,{x},{y},{z},{r}"),
        "image": "centroid-0,centroid-1,centroid-2,equivalent_diameter_area\n"
        + lines("{z},{y},{x},{d}"),
        "matlab": "Centroid_1,Centroid_2,Centroid_3,EquivDiameter\n" + lines("{x},{y},{z},{d}"),
        "avizo": "BaryCenterX,BaryCenterY,BaryCenterZ,EqDiameter\n" + lines("{x},{y},{z},{d}"),
        "statistics": "0.1 2 3 4 5 6 7 8 9\n" + ROWS,
        "bounds": f"0 {SIDE}\n" * 3 + ROWS,
        "restart": restart(),
        "placeholders": files.dump(
            step=1,
            names="x y z radius c_shape[1] c_shape[2] c_shape[3] c_q[1] c_q[2] c_q[3] c_q[4]",
            template="{x} {y} {z} {r} 1 1 1 1 0 0 0",
        ),
    }
    names = [write(name, content) for name, content in contents.items()]
    rows = analyze(*names, *PERIODIC, ranks=ranks)
    assert len(rows) == len(names)
    for row in rows:
        assert_same(row, clean())


def test_files_that_give_their_own_box():
    lattice = f'Lattice="{SIDE} 0 0 0 {SIDE} 0 0 0 {SIDE}"'
    noted = xyz(rf'note="was Lattice=\"1 0 0 0 1 0 0 0 1\" pbc=\"F F F\"" md-step=7 {lattice}')
    rows = analyze(write("noted", noted), write("restart", restart()))
    for row in rows:
        assert_same(row, clean())
    assert [rows[0]["step"], rows[1]["step"], rows[1]["time"]] == [0, 8, 4]
    sheared = [f"LeesEdwardsBoundary id 0 left 0 right {SIDE} down 0 up {SIDE} shift 6 vel 1"]
    (expected,) = analyze("clean", *OPEN_Z, "--tilt", 1, 0, 0)
    assert_same(analyze(write("sheared", restart(boundaries=sheared)))[0], expected)


def test_a_box_is_laid_around_an_open_axis(ranks):
    low = [(x, y, z - 7, r) for x, y, z, r in CUBE]
    write("slab", xyz(f'Lattice="{SIDE} 0 0 0 {SIDE} 0 0 0 0" pbc="T T F"', low))
    write("no-origin", xyz(f'Lattice="{SIDE} 0 0 0 {SIDE} 0 0 0 {SIDE}" pbc="T T F"', low))
    run = support.condnet("analyze", "slab", "no-origin", "--json", ranks=ranks)
    boxes = [json.loads(line)["input"]["box"] for line in run.stdout.splitlines()]
    assert boxes == ["x 0 to 5, y 0 to 5, z -7 to -2"] * 2


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1", "utf-16"])
def test_micro_is_printed(encoding):
    table = "X (µm),Y (µm),Z (µm),D (µm)\n" + lines("{x},{y},{z},{d}")
    run = support.condnet("analyze", write("t", table.encode(encoding)), "--json")
    assert json.loads(run.stdout)["input"]["columns"].startswith("x=X (µm),")


def test_molecules(ranks):
    """Pairs along z, among them one across the faces; the middle layer is free."""

    def molecule(n, free):
        return free if n % SIDE == 2 else 1 + 2 * (n // SIDE) + (n % SIDE in (0, 4))

    def rows(template, free):
        return "".join(
            template.format(i=n + 1, m=molecule(n, free), x=x, y=y, z=z, iz=-(n % SIDE == 4))
            for n, (x, y, z, _) in enumerate(CUBE)
        )

    head = files.dump(CUBE, names="id mol x y z ix iy iz radius", template="@").split("@")[0]
    for name, free in (("lammps", 0), ("liggghts", -1)):
        write(name, head + rows("{i} {m} {x} {y} {z} 0 0 {iz} 0.5\n", free))
    data = f"Bed\n\n{COUNT} atoms\n1 atom types\n" + "".join(f"0 5 {k}lo {k}hi\n" for k in "xyz")
    data += "\nAtoms # sphere\n\n" + rows("{i} 1 1 1 {x} {y} {z} 0 0 {iz}\n", 0)
    write("section", data + "\nMolecules\n\n" + rows("{i} {m}\n", 0))
    write("hinted", data + "\nprop # q mol\n\n" + rows("{i} 0.5 {m}\n", 0))
    words = ["--periodic", "xyz", "--bodies", "molecule"]
    expected, *others = support.analyze("lammps", "section", "hinted", *words, ranks=ranks)
    assert expected["contacts"] == 3 * COUNT - SIDE**2
    for row in [*others, *support.analyze("liggghts", ranks=ranks)]:
        assert_same(row, expected, tolerance=1e-6)


def test_clumps_without_members_are_refused(ranks):
    rows = [(2, 2, 2, 0), (1.8, 2.1, 2.1, 0.5), (2.2, 1.9, 1.9, 0.5)]
    write("data", "3 0 0 0 0 5 5 5\n" + lines("{x} {y} {z} 0 0 0 {r}" + " 0" * 7, rows))
    write("restart", restart(rows[1:], kind="ClumpParticle"))
    for name in ("data", "restart"):
        assert "bodies none" in refusal(name, status=2, ranks=ranks)


@pytest.mark.parametrize("edge", ["0 2 0", "0 0 2", "1.2 0 1.6"])
def test_a_compute_is_turned_into_a_general_box(edge):
    """One rod along the first edge, which is shorter, touches its own image."""
    a = [float(word) for word in edge.split()]
    b = [0, 0, 9] if a[1] else [0, 9, 0]
    c = [(a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3]) / 2 for k in range(3)]
    head = "ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS abc origin pp pp pp\n"
    head += "".join(f"{x} {y} {z} 0\n" for x, y, z in (a, b, c))
    head += "ITEM: ATOMS x y z c_shape[1] c_shape[2] c_shape[3] "
    half = math.sqrt(0.5)
    row = f"\n1 1 1 0.5 2.1 0.5 {half} 0 0 {half}\n"
    write("computed", head + "c_q[1] c_q[2] c_q[3] c_q[4]" + row)
    assert support.analyze("computed", "--dim", 3)[0]["contacts"] == 1
    assert "--columns quatw=" in refusal(write("renamed", head + "qw qx qy qz" + row))


def test_a_flat_start_is_3d_if_the_run_is(ranks):
    layer = [row for row in CUBE if row[2] == 0.5]
    write("pour", "".join(files.dump(layer, step) for step in range(3)) + files.dump(step=3))
    assert [row["dim"] for row in support.analyze("pour", ranks=ranks)] == [3] * 4
    late = files.dump(DISCS) + files.dump(DISCS, 1) + files.dump(step=2)
    assert "--dim 3" in refusal(write("late", late), ranks=ranks)


def test_bounding_boxes_are_no_frames():
    support.need_backend("vtk")
    points = f"# vtk DataFile Version 4.0\nbed\nASCII\nDATASET POLYDATA\nPOINTS {COUNT} float\n"
    for step in (900, 1000):
        write(f"bed_{step}.vtk", points + lines("{x} {y} {z}"))
        write(f"bed_boundingBox_{step}.vtk", "# vtk DataFile Version 4.0\nbox\nASCII\n")
    rows = support.analyze("bed_*.vtk", *PERIODIC, "--radius", 0.5)
    assert [row["step"] for row in rows] == [900, 1000]


def musen(instants, rows):
    """An instant is a time, and the factor by which the domain has grown along z."""
    return "".join(
        f"0 {i} 1 1 5 {r} {r} 23 GLASS 24 0 1e+300 "
        + " ".join(f"2 {time} 12 {x} {y} {2.5 + (z - 2.5) * factor}" for time, factor in instants)
        + "\n"
        for i, (x, y, z, r) in enumerate(rows)
    ) + (f"22 -9 -9 -9 9 9 9\n28 1 1 1 1 0 0 0 {SIDE} {SIDE} {SIDE}\n")


def test_musen_domain_that_moves():
    spread = [(x, y, (n * 0.618) % SIDE, r) for n, (x, y, _, r) in enumerate(BALLS)]
    for rows, factor in ((CUBE, 0.98), (CUBE, 1.3), (spread, 0.9)):
        assert len(support.analyze(write("still", musen([(0, 1), (1, 1)], rows)))) == 2
        assert "--box" in refusal(write("late", musen([(1, factor)], rows)))
        assert "at time 1" in refusal(write("both", musen([(0, 1), (1, factor)], rows)))
        assert len(support.analyze("both", "--frames", 0)) == 1
    assert len(support.analyze("late", *PERIODIC)) == 1


def test_musen_objects_that_never_were_active():
    write("scene", dem.musen().replace("24 0 1e+300 2 0 16", "24 0 0 2 0 16", 1))
    assert support.analyze("scene")[0]["particles"] == COUNT - 1


@pytest.mark.parametrize("empty", ["headed", "missing"])
def test_lf_dem_lists_are_matched_by_strain(empty):
    def frame(strain, rows):
        return f"\n# cumulated strain : {strain}\n# shear disp : 0\n# shear rate : 1\n{rows}"

    apart = [(x, y, z, 0.1) for x, y, z, _ in BALLS]
    series = [lines("{i} {r} {x} {y} {z} 0", rows) for rows in (BALLS, apart, BALLS)]
    write("par", dem.lf_dem_head(dem.LF_DEM_COLUMNS) + "".join(map(frame, (1, 2, 3), series)))
    pairs = "".join(f"{i} {j} 1\n" for i, j in files.touching())
    lists = frame(1, pairs) + frame(2, "") * (empty == "headed") + frame(3, pairs)
    write("int", dem.lf_dem_head("#1: label\n#2: label\n#3: contact state\n") + lists)
    found = {row["step"]: row["contacts"] for row in support.analyze("par", "--contacts", "int")}
    count = len(files.touching())
    assert found == {0: count, 2: count} | ({1: 0} if empty == "headed" else {})


def test_fstat_pieces_are_refused():
    write("bed.data", files.mercury())
    for rank in (0, 1):
        write(f"bed.fstat{rank}", "# 0 1\n# 0 0 0 5 5 5\n# 0 0\n")
    for words in ([], ["--pieces", "contacts"]):
        assert "its own rank" in refusal("bed.data", "--contacts", "bed.fstat*", *words)


def test_foam_positions_with_a_face_and_a_fraction():
    records = b"".join(b"(" + struct.pack("<3d2id", *row[:3], 7, 41, 1) + b")\n" for row in BALLS)
    write("positions", dem.foam("Cloud<parcel>", f"{COUNT}\n(\n".encode() + records + b")", True))
    write("d", dem.foam_cloud(binary=True)[1])
    assert_same(analyze("positions", *PERIODIC)[0], clean())


def test_glued_spheres_need_a_list():
    write("glued", dem.mfix().replace(f"Particles: {COUNT}", f"TotalComponentSpheres: {8 * COUNT}"))
    assert "glued spheres" in refusal("glued")
    write("pairs", "".join(f"{i} {j}\n" for i, j in files.touching()))
    assert_same(analyze("glued", *PERIODIC, "--contacts", "pairs")[0], clean())


def test_the_bonds_of_a_snapshot_are_read():
    for name, content in dem.esys_snapshot().items():
        write(name, content)
    assert "bond * 0" in refusal("snap_0", status=2)
    weak, strong = (support.analyze("snap_0", "--bond", 1, g)[0]["Kzz"] for g in (1, 9))
    assert strong > weak


SHAPED = "{x} {y} {z} {r} {r} {r} {r} 1 0 0 0"
REFUSED = {
    "lost atom": (
        files.data().replace(f"{COUNT} atoms", f"{COUNT + 2} atoms") + "\nVelocities\n\n1 0 0 0\n",
        f"states {COUNT + 2} atoms, but ends after {COUNT}",
    ),
    "lost row": (xyz("").replace(f"{COUNT}", f"{COUNT + 1}", 1) + xyz(""), "but ends after 125"),
    "lost particle": (restart(count=COUNT + 1), "states 126 particles, but they end after 125"),
    "unstated bond": (files.data() + "\nBonds\n\n1 1 1 2\n", "more bonds than the header states"),
    "count": (f"130\n{ROWS}", "a count of 130 rows, but there are 125"),
    "head": (f"{COUNT} 5 5 0.5\n{ROWS}", "line 1 starts with 125, the number of the rows"),
    "box or row": (f"5 5 5\n{ROWS}", "line 1: the row has 3 fields, but those below it have 4"),
    "filled cells": ("1,1,1,1,7,7\n" + lines("{x},{y},{z},{r},,"), "line 1: the row has 6 fields"),
    "twins": ("x y z r r\n" + lines("{x} {y} {z} {r} {d}"), "could both be radius, and differ"),
    "one unit": (f"x y z r[mm]\n{ROWS}", "--scale-radii"),
    "centroid": (f"centroid_0 centroid_1 centroid_2 r\n{ROWS}", "--columns x=NAME"),
    "plane": ("x y z r\n" + lines("{x} 1 {y} {r}", DISCS), "--dim 3"),
    "liggghts": (
        files.dump(names="x y z r shapex shapey shapez quat1 quat2 quat3 quat4", template=SHAPED),
        "semix=shapex",
    ),
    "halves": ("x y z r shape1 shape2 shape3 qw qx qy qz\n" + lines(SHAPED), "may be semi-axes"),
    "wedge": (restart(boundaries=["AngledPeriodicBoundary id 0"]), "--periodic"),
    "superquadric": (restart(kind="SuperQuadricParticle"), "--contacts"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_doubt_is_an_error(name):
    content, cause = REFUSED[name]
    assert cause in refusal(write("file", content))
