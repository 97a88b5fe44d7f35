"""Every format gives the result of the clean file."""

import bz2
import functools
import gzip
import json
import lzma
import math
import subprocess

import particle_files as files
import pytest
import support
from particle_files import BALLS, DISCS, PERIODIC, SIDE, analyze, assert_same, lines, write

COUNT = len(BALLS)
LATTICE = f'Lattice="{SIDE} 0 0 0 {SIDE} 0 0 0 {SIDE}"'


@functools.cache
def clean(dim=3):
    (row,) = analyze(write("clean", files.dump(BALLS if dim == 3 else DISCS)))
    assert row["contacts"] == len(files.touching(BALLS if dim == 3 else DISCS))
    return row


def assert_all_clean(contents, *words, dim=3):
    """Reads them in one run, under names that say nothing of the format."""
    rows = analyze(*(write(name, content) for name, content in contents.items()), *words)
    assert len(rows) == len(contents)
    for name, row in zip(contents, rows, strict=True):
        print(name)
        assert_same(row, clean(dim))


def stated(*words):
    return json.loads(support.condnet("analyze", *words, "--json").stdout)["input"]


def scaled(rows, factor, shift=0):
    return [(x * factor + shift, y * factor + shift, z * factor + shift, r) for x, y, z, r in rows]


def test_files_with_a_periodic_box():
    shifted = files.dump(scaled(BALLS, 1 / SIDE), names="id type xs ys zs radius")
    properties = "Properties=species:S:1:pos:R:3:Z:I:1:radius:R:1"
    assert_all_clean(
        {
            "any-order": files.dump(
                BALLS[::-1], names="vx diameter z id y x", template="nan {d} {z} {i} {y} {x} "
            ),
            "scaled-with-origin": shifted.replace(f"0 {SIDE}\n", f"-2 {SIDE - 2}\n"),
            "unwrapped": files.dump(scaled(BALLS, 1, 3 * SIDE), names="id type xu yu zu radius"),
            "image-flags": files.dump(
                names="ix iy iz x y z radius element", template="1 -2 0 {x} {y} {z} {r} Si"
            ),
            "units-and-time": "ITEM: UNITS\nsi\nITEM: TIME\n0.25\n" + files.dump(),
            "windows": ("\ufeff" + files.dump().replace("\n", "\r\n")).encode("utf-16-le"),
            "yade": f"##PERIODIC:: {SIDE} {SIDE} {SIDE}\n" + lines("{x} {y} {z} {r} -1"),
            "xyz": f"{COUNT}\n{LATTICE} {properties}\n" + lines("C {x} {y} {z} 6 {r}"),
            "xyz-matrix": f"{COUNT}\n{properties} pbc=[T, T, T] "
            f"Lattice=[[{SIDE},0,0], [0,{SIDE},0], [0,0,{SIDE}]]\n" + lines("C {x} {y} {z} 6 {r}"),
            "data": files.data().replace("Bed", "Bed, boundary p p p"),
        }
    )


def test_files_that_need_a_box():
    queries = {"Position X": 0, "Position Y": 1, "Position Z": 2, "Radius": 3}
    edem = "".join(
        f"Q0{k + 1} : Particle {name}:," + ",".join(str(row[k]) for row in BALLS) + "\n"
        for name, k in queries.items()
    )
    assert_all_clean(
        {
            "data-without-style": files.data("", "{i}\t1\t{d}\t2500\t{x}\t{y}\t{z} 0 0 1 # note"),
            "data-bonded": files.data(" # bpm/sphere", "{i} 7 1 {d} 2500 {x} {y} {z}"),
            "mercury": files.mercury(),
            "yade-text": "#format x_y_z_r\n" + lines("{x}\t{y}\t{z}\t{r}"),
            "yade-ids": "#format id_x_y_z_r_matId\n" + lines("{i}\t{x}\t{y}\t{z}\t{r}\t0"),
            "yade-attributes": "#format x_y_z_r_attrs\n# x y z r a b\n"
            + lines("{x} {y} {z} {r} 1 2"),
            "edem": "Simulation:,Bed\n\nEXTRACTED DATA\nTIME:,0.5\n" + edem,
        },
        *PERIODIC,
    )


def test_tables():
    plain = files.table()
    semicolons = plain.replace(",", ";").replace(".", ",")
    microns = [(x, y, z, 1000 * r) for x, y, z, r in BALLS]
    in_microns = "X (mm);Y (mm);Z (mm);Diameter (\u00b5m)\n" + lines("{x};{y};{z};{d}", microns)
    numbers = lines("{x} {y} {z} {r}")
    fortran = lines(" {x:18.10E}{y:18.10E}{z:18.10E}{r:18.10E}").replace("E", "D")
    assert_all_clean(
        {
            "paraview": '"Radius","Points:0","Points:1","Points:2"\n' + lines("{r},{x},{y},{z}"),
            "mfix": "Diameter,Velocity:0,Velocity:1,Particle_ID,coordinates:0,coordinates:1,"
            "coordinates:2\n" + lines("{d},0,0,{i},{x},{y},{z}"),
            "rocky": "Particle ID,Coordinate : X [m],Coordinate : Y [m],Coordinate : Z [m],"
            "Particle Size [m],Velocity : X [m/s]\n" + lines("{i},{x},{y},{z},{d},0"),
            "edem": "TIME:,1\nQ01 : Particle Position X,Q02 : Particle Position Y,"
            "Q03 : Particle Position Z,Q04 : Particle Diameter\n" + lines("{x},{y},{z},{d}"),
            "from-one": "pos(1) pos(2) pos(3) rad\n" + numbers,
            "pandas": ",x_m,y_m,z_m,r_m\n" + lines("{i},{x},{y},{z},{r}"),
            "numpy": "# x [m] y [m] z [m] r [m]\n" + numbers,
            "aligned": "Position X   Position Y   Position Z   Radius\n" + numbers,
            "tecplot": 'TITLE = "bed"\nVARIABLES = "X" "Y" "Z" "R"\n' + numbers,
            "bare": numbers,
            "pandas-unnamed": "0,1,2,3\n" + numbers.replace(" ", ","),
            "bare-with-count": f"{COUNT}\n" + numbers,
            "bare-decimal-commas": numbers.replace(".", ","),
            "uneven-tabs": "x\t\ty\tz\tr\n" + numbers.replace(" ", "\t").replace("5\t", "5\t\t"),
            "fortran": fortran,
            "fortran-bare-exponent": fortran.replace("D+", "+0").replace("D-", "-0"),
            "excel": ("\ufeffsep=;\n" + semicolons + ";;;;\n").replace("\n", "\r\n"),
            "unicode-text": plain.replace(",", "\t").encode("utf-16"),
            "big-endian": plain.encode("utf-16-be"),
            "four-byte": plain.encode("utf-32"),
            "old-mac": plain.replace("\n", "\r").rstrip(),
            "quoted": "x,y,z,r,note\n" + lines('"{x}","{y}","{z}","{r}","a ""b"", c"'),
            "quoted-decimal-commas": "x,y,z,r\n"
            + lines('"{x}","{y}","{z}","{r}"').replace(".", ","),
            "titled": "Positions x y z of bed 7\nBox,0,5,0,5\n\n" + plain.replace("\n", "\n\n"),
            "units-below": "x,y,z,r\nmm,mm,mm,um\n" + lines("{x},{y},{z},{r}", microns),
            "micro-unicode": in_microns,
            "micro-code-page": in_microns.encode("cp1252"),
            "markdown": "| x | y | z | r |\n|---|---|---|---|\n"
            + lines("| {x} | {y} | {z} | {r} |"),
            "totals": "name,x,y,z,r\n" + lines("a b,{x},{y},{z},{r}") + "Total,1,2,3,4\n",
        },
        *PERIODIC,
    )


def test_two_dimensions():
    assert_all_clean(
        {
            "no-z": files.dump(DISCS, names="id x y radius", template="{i} {x} {y} {r}"),
            "rounding-in-z": files.dump(DISCS, template="{i} 1 {x} {y} {i}e-17 {r}"),
            "equal-z": files.dump(DISCS, template="{i} 1 {x} {y} 0.25 {r}"),
            "mercury": f"{len(DISCS)} 0 0 0 {SIDE} {SIDE}\n"
            + lines("{x} {y} 0 0 {r} 0 0 0", DISCS),
            "rotation": "x y rz r\n" + lines("{x} {y} {i} {r}", DISCS),
        },
        *["--box", 0, SIDE, 0, SIDE, "--periodic", "xy"],
        dim=2,
    )


def test_compressed_files():
    support.need_backend("libarchive")
    text = files.dump().encode()
    zstd = subprocess.run(
        [support.need_program("zstd")], input=text, capture_output=True, check=True
    ).stdout
    packed = {
        "a": gzip.compress(text),
        "b": lzma.compress(text),
        "c": zstd,
        "d": bz2.compress(text),
    }
    assert_all_clean({**packed, "members": gzip.compress(text[:999]) + gzip.compress(text[999:])})
    assert_same(analyze("-", stdin=zstd)[0], clean())


def test_xyzd_takes_the_box_and_the_diameters_from_its_nfo():
    porosity = 1 - sum(4 / 3 * math.pi * row[3] ** 3 for row in BALLS) / SIDE**3
    write("p.nfo", f"N: {COUNT}\n Dimensions: 5 5 5\nFinal Porosity: {porosity} (Tolerance: 1)")
    assert_same(analyze(write("p.xyzd", files.xyzd(0.5)))[0], clean())
    assert_same(analyze("p.xyzd", "--scale-radii", 2)[0], clean())
    assert "no .nfo" in files.refusal(write("alone", files.xyzd()))
    assert_same(analyze("alone", *PERIODIC, "--scale-radii", 1)[0], clean())
    assert "states 125" in files.refusal(write("p.xyzd", files.xyzd()[:-32]))


def legacy_vtk(version, cells):
    return (
        f"# vtk DataFile Version {version}\nbed\nASCII\nDATASET POLYDATA\nPOINTS {COUNT} float\n"
        + lines("{x} {y} {z}")
        + cells
        + f"POINT_DATA {COUNT}\nSCALARS mass float\nLOOKUP_TABLE default\n{lines('1')}"
        + f"SCALARS radii double\nLOOKUP_TABLE default\n{lines('{r}')}"
    )


def xml_vtk(*pieces):
    def array(attributes, template, rows):
        return f'<DataArray {attributes} format="ascii">{lines(template, rows)}</DataArray>'

    body = "".join(
        f'<Piece NumberOfPoints="{len(rows)}"><PointData>'
        + array('type="Float64" Name="Diameter"', "{d}", rows)
        + "</PointData><Points>"
        + array('type="Float32" NumberOfComponents="3"', "{x} {y} {z}", rows)
        + "</Points></Piece>"
        for rows in pieces
    )
    return f'<?xml version="1.0"?>\n<VTKFile type="PolyData"><PolyData>{body}</PolyData></VTKFile>'


def test_vtk_files():
    support.need_backend("vtk")
    indices = " ".join(map(str, range(COUNT)))
    offsets = (
        f"METADATA\nINFORMATION 0\n\nVERTICES {COUNT + 1} {COUNT}\n"
        f"OFFSETS vtktypeint64\n{indices} {COUNT}\nCONNECTIVITY vtktypeint64\n{indices}\n"
    )
    analyze(write("source", files.dump()), "--vtk", "own")
    (own,) = files.Path().glob("**/own_particles*.vtp")
    contents = {
        "legacy": legacy_vtk("2.0", ""),
        "offsets": legacy_vtk("5.1", offsets),
        "pieces": xml_vtk(BALLS[:50], BALLS[50:]),
        "written-here": own.read_bytes(),
    }
    assert_all_clean(contents, *PERIODIC)
    assert_same(analyze("-", *PERIODIC, stdin=contents["legacy"])[0], clean())
    assert_same(analyze("-", *PERIODIC, stdin=contents["written-here"])[0], clean())


@pytest.mark.parametrize(
    "content",
    [
        legacy_vtk("2.0", "")[:-200],
        legacy_vtk("2.0", "").replace(f"POINTS {COUNT}", "POINTS 99999999999"),
        legacy_vtk("2.0", "") + "FIELD more 1\nforce 3000 3000 double\n1\n",
        xml_vtk(BALLS).replace(f'"{COUNT}"', '"99999999999"'),
        xml_vtk(BALLS)[:-200],
        xml_vtk(BALLS).replace(f'"{COUNT}"', '"200"'),
        '<?xml version="1.0"?><VTKFile type="Collection"></VTKFile>',
    ],
    ids=[
        "legacy cut",
        "legacy count",
        "field",
        "XML huge count",
        "XML cut",
        "XML count",
        "collection",
    ],
)
def test_a_damaged_vtk_file_gives_one_message(content):
    support.need_backend("vtk")
    run = support.condnet("analyze", write("bad", content), status=1)
    assert run.stdout == ""
    assert run.stderr.startswith("condnet: error: bad: cannot read this VTK file: ")
    assert run.stderr.count("\n") == 1


def test_the_report_states_how_a_file_was_read():
    text = "Material;X [mm];Y [mm];Z [mm];Mass;D [cm]\n" + lines("glass;{x};{y};{z};1;0.1")
    assert stated(write("t", text.replace(".", ","))) == {
        "file": "t",
        "format": "table",
        "columns": "type=Material,x=X [mm],y=Y [mm],z=Z [mm],-,diameter=D [cm]",
        "dimension": "3",
        "box": "none",
        "periodic": "none",
        "details": "decimal commas; lengths in mm, diameter converted; type 1 is glass",
    }
    slab = f'{COUNT}\nLattice="5 0 0 1 5 0 0 0 5" pbc="T F T"\n' + lines("C {x} {y} {z}")
    facts = stated(write("s", slab), "--radius", 0.5)
    assert (facts["format"], facts["periodic"]) == ("xyz", "xz")
    assert facts["box"] == "origin (0 0 0), edges (5 0 0) (1 5 0) (0 0 5)"


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (lines("{x} {y} {z} {r}"), "read as x,y,z,radius"),
        (files.data(), "--periodic"),
        (files.dump(flags=""), "--periodic"),
        (files.dump(template="{i} 1 {x} 1 {z} {r}"), "all y are equal"),
        (files.dump() * 2, "two frames in a row have step 0"),
        (files.dump().rstrip(), "has no line end"),
    ],
    ids=range(6),
)
def test_an_assumption_is_a_warning_given_once(content, warning):
    run = support.condnet("analyze", write("a", content), write("b", content), "--csv", "k.csv")
    assert run.stderr.count(warning) == 1


def test_options_supply_what_a_file_leaves_unsaid():
    halved = lines("{i} {z} 9 {y} {x} {r}")
    words = [*PERIODIC, "--scale-radii", 2]
    assert_all_clean(
        {"bare": halved, "named": "a b c e f h\n" + halved, "misnamed": "id x r y z vx\n" + halved},
        *["--columns", "id,z,-,y,x,diameter", *words],
    )
    named = files.dump(names="id x y z radius c_s[2]", template="0 {x} {y} {z} 9 {d}")
    assert_all_clean({"named": named}, "--columns=diameter=c_s[2],id=-")
    assert_all_clean(
        {"lifted": files.dump(DISCS, template="{i} 1 {x} {y} {i} {r}")}, "--dim", 2, dim=2
    )
    assert stated(write("m", files.mercury()), "--format", "mercury")["format"] == "mercury"
    assert "ITEM:" in files.refusal("m", "--format", "dump")


def test_type_names_are_numbered_as_they_appear():
    types = [1 + i % 2 for i in range(COUNT)]
    rows = [f"{x},{y},{z},{r}," for x, y, z, r in BALLS]
    for name, labels in (("numbers", ["", "1", "2"]), ("names", ["", "steel", "glass"])):
        body = "".join(f"{row}{labels[t]}\n" for row, t in zip(rows, types, strict=True))
        write(name, "x,y,z,r,type\n" + body)
    numbers, names = analyze("numbers", "names", *PERIODIC, "--material", 2, 0.1)
    assert_same(names, numbers)
    assert numbers["K"] < 0.5 * clean()["K"]


def test_a_table_holds_frames():
    fewer = BALLS[:100]
    by_step = "step,x,y,z,r\n" + lines("5,{x},{y},{z},{r}") + lines("7,{x},{y},{z},{r}", fewer)
    by_time = "time x y z r\n" + lines("0.5 {x} {y} {z} {r}") + lines("1.5 {x} {y} {z} {r}", fewer)
    joined = files.table() + "\ufeffr;z;y;x\n" + lines("{r};{z};{y};{x}", fewer)
    rows = analyze(write("a", by_step), write("b", by_time), write("c", joined), *PERIODIC)
    assert [row["particles"] for row in rows] == [COUNT, 100] * 3
    assert [rows[0]["step"], rows[1]["step"], rows[2]["time"], rows[3]["time"]] == [5, 7, 0.5, 1.5]
    assert_same(rows[5], rows[1])
    body = lines("{x},{y},{z},{d}")
    marked = analyze(write("d", f"TIME:,1\nx,y,z,d\n{body}TIME:,2\nTIME:,3\n\n{body}"), *PERIODIC)
    assert [(row["time"], row["particles"]) for row in marked] == [(1, COUNT), (2, 0), (3, COUNT)]
    assert_same(marked[2], clean())
