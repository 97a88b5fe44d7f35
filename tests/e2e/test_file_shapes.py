"""Molecules, bonds and shapes from files, against values worked by hand."""

import math
from pathlib import Path

import particle_files as files
import pytest
import support
from particle_files import refusal, write

BOX = "0 8 xlo xhi\n0 4 ylo yhi\n0 4 zlo zhi\n"


def csv_rows(*words, **options):
    run = support.condnet(
        "analyze", *words, "--dim", 3, "--periodic", "xyz", "--csv", "-", **options
    )
    return support.parse_csv(run.stdout), run.stderr


def test_hybrid_data_files_and_dumps_from_lammps():
    """A ring of four beads along x. Molecule 1 straddles the face, and a bond spans one gap."""
    script = ""
    for name, style in (("a", "sphere bond"), ("b", "bond sphere"), ("c", "full sphere")):
        script += f"""clear
atom_style hybrid {style}
atom_modify map array
region box block 0 8 0 4 0 4
create_box 1 box bond/types 2 extra/bond/per/atom 2 extra/special/per/atom 4
{"".join(f"create_atoms 1 single {x} 1 1{chr(10)}" for x in (1, 3, 5, 7))}
mass 1 1
set atom * diameter 2.125
set atom * density 2500.5
set atom 3 diameter 1.5
set atom 1 mol 1
set atom 4 mol 1
set atom 1 image 1 0 0
pair_style zero 3
pair_coeff * *
bond_style zero
bond_coeff *
create_bonds single/bond 2 2 3
create_bonds single/bond 2 3 4
write_data {name}
"""
    support.lammps(
        script
        + "write_dump all custom flags id mol x y z ix iy iz radius\n"
        + "write_dump all custom unwrapped id mol xu yu zu ix iy iz radius\n"
    )
    labelled = (
        f"Ring\n\n4 atoms\n1 atom types\n2 bonds\n2 bond types\n{BOX}\nAtom Type Labels\n\n1 C\n\n"
        "Bond Type Labels\n\n1 weak\n2 strong\n\nAtoms # hybrid molecular sphere\n\n"
        "1 C 1 1 1 1 2.125 1 1 0 0\n2 C 3 1 1 0 2.125 1 0 0 0\n3 C 5 1 1 0 1.5 1 0 0 0\n"
        "4 C 7 1 1 1 2.125 1 0 0 0\n\nBonds\n\n1 strong 2 3\n2 2 3 4\n"
    )
    # One contact and two bonds of conductance 4 in series: R = 1.5, and Kxx = 8^2 / (128 R).
    rows, _ = csv_rows(
        "a", "b", "c", write("d", labelled), "--bond", 2, 4, "--bodies", "molecule", ranks=2
    )
    assert [row["Kxx"] for row in rows] == pytest.approx([1 / 3] * 4)
    rows, _ = csv_rows("flags", "unwrapped", "--bodies", "molecule", "--gap", 0.2)
    assert [row["Kxx"] for row in rows] == pytest.approx([1 / 6] * 2)
    assert "bond * 0" in refusal("a", status=2)
    assert "the Bonds section" in refusal(
        write("cut", labelled.partition("Bonds")[0]), "--bond", 2, 4
    )


def test_molecules_without_bonds_and_lines_from_write_data():
    """Rings of four along x: two dimers of spheres, and a zigzag of sticks."""
    box = "region box block 0 8 0 4 -0.5 0.5\ncreate_box 1 box\n"
    atoms = "".join(f"create_atoms 1 single {x} 1 0\n" for x in (1, 3, 5, 7))
    support.lammps(
        f"dimension 2\natom_style hybrid sphere molecular\n{box}{atoms}mass 1 1\n"
        "set atom * diameter 2.1\nset atom 1*2 mol 1\nset atom 3*4 mol 2\nwrite_data dimers\n"
        f"clear\ndimension 2\natom_style line\n{box}{atoms}set atom * length 3\n"
        "set atom * theta 45\nset atom 2 theta -45\nset atom 4 theta -45\nwrite_data sticks\n"
    )
    (dimers,) = support.analyze("dimers", "--periodic", "xy", "--bodies", "molecule")
    assert [dimers["contacts"], dimers["Kxx"]] == pytest.approx([2, 1])
    (sticks,) = support.analyze("sticks", "--periodic", "xy", ranks=2)
    assert [sticks["contacts"], sticks["Kxx"], sticks["Axx"]] == pytest.approx([4, 0.5, 1])
    assert sticks["solid_fraction"] == 0
    (thick,) = support.analyze("sticks", "--periodic", "xy", "--radius", 0.1)
    assert thick["solid_fraction"] == pytest.approx(4 * (0.6 + math.pi / 100) / 32)
    head = Path("sticks").read_text().partition("Lines")[0]
    assert "the Lines section" in refusal(write("cut", head))
    assert "two different ends" in refusal(write("dot", head + "Lines\n\n1 1 1 1 1\n"))


def data(hint, template, more=""):
    rows = [(1 + 2 * n, 1.25, 2.5, 0) for n in range(4)]
    return (
        f"Row\n\n4 atoms\n1 atom types\n{BOX}\nAtoms{hint}\n\n{files.lines(template, rows)}{more}"
    )


def test_a_style_that_is_not_named():
    write("hybrid", data("", "{i} 1 {x} {y} {z} 2 2500"))
    write("sphere", data("", "{i} 1 2 2500 {x} {y} {z}"))
    rows, warnings = csv_rows("hybrid", "sphere")
    assert [row["contacts"] for row in rows] == [4, 4] and "style" not in warnings
    assert "fit more than one" in refusal(write("both", data("", "{i} 1 1 1 {i} 1 1")))
    assert "columns 6 and 7 could both" in refusal(
        write("d", data(" # hybrid", "{i} 1 {x} {y} {z} 1.5 2 1.5"))
    )
    charged = data(" # hybrid", "{i} 1 {x} {y} {z} 1 0.5", "\nVelocities\n\n1 0 0 0\n")
    assert "no spin" in refusal(write("d", charged))


def test_ellipsoids_and_fibres():
    """Four along x, 2 apart. Each is 2.2 long in its own y, which a quarter turn lays along x."""
    half = math.sqrt(0.5)
    support.lammps(
        f"""atom_style ellipsoid
region box block 0 8 0 4 0 4
create_box 1 box
{"".join(f"create_atoms 1 single {x} 1 1{chr(10)}" for x in (1, 3, 5, 7))}
set atom * shape 1 2.2 0.5
set atom * quat 0 0 1 90
compute shape all property/atom shapex shapey shapez
compute q all property/atom quatw quati quatj quatk
dump d all custom 1 dump id x y z c_shape[*] c_q[*]
run 0
undump d
reset_timestep 1
write_data data
"""
    )
    row = [(1 + 2 * n, 1, 1, 0) for n in range(4)]

    def table(names, values):
        return f"x,y,z,{names}\n" + files.lines("{x},{y},{z}," + values, row)

    ovito = "Properties=pos:R:3:aspherical_shape:R:3:orientation:R:4"
    ellipsoids = {
        "ovito": f"4\n{ovito}\n" + files.lines(f"{{x}} 1 1 0.5 1.1 0.25 0 0 {half} {half}", row),
        "diameters": table("shapex,shapey,shapez,qw,qx,qy,qz", "1,2.2,0.5,1,0,0,1"),
        "halves": table("semi_axis_a,semi_axis_b,semi_axis_c,angle [deg]", "0.5,1.1,0.25,90"),
        "numbered": table("semix,semiy,semiz,q0,q1,q2,q3", "0.5,1.1,0.25,1,0,0,1"),
    }
    fibres = {
        "axis": table("r,length,axis_x,axis_y,axis_z", "0.25,1.7,-3,0,0"),
        "orientation": table("r,L,Orientation:0,Orientation:1,Orientation:2", "0.25,1.7,1,0,0"),
    }
    box = ["--box", 0, 8, 0, 4, 0, 4, "--law", "hertz", 1]
    names = [write(name, text) for name, text in {**ellipsoids, **fibres}.items()]
    rows, warnings = csv_rows("dump", "data", *names, *box, ranks=2)
    assert all("this much solid could conduct" in line for line in warnings.splitlines())
    assert [row["contacts"] for row in rows] == [4] * 8
    assert [row["Kxx"] for row in rows[:6]] == pytest.approx([rows[1]["Kxx"]] * 6, rel=1e-4)
    # The caps overlap by 0.2 as spheres with R* = 0.125 do, and Kxx = g 2^2 / 32.
    assert [row["Kxx"] for row in rows[6:]] == pytest.approx([2 * math.sqrt(0.025) / 8] * 2)
    assert csv_rows("halves", *box, "--scale-radii", 0.9)[0][0]["contacts"] == 0

    write(
        "order",
        table(
            "shape1,shape2,shape3,c_orient[1],c_orient[2],c_orient[3],c_orient[4]",
            "1,2.2,0.5,0,0,1,1",
        ),
    )
    write("unturned", table("semix,semiy,semiz", "0.5,1.1,0.25"))
    write("radians", table("semix,semiy,semiz,angle", "0.5,1.1,0.25,1.5708"))
    order = "quati=c_orient[1],quatj=c_orient[2],quatk=c_orient[3],quatw=c_orient[4]"
    for name, cause, columns, contacts in (
        ("order", "or i j k w", order, 4),
        ("unturned", "how the ellipsoids are turned", "quatw=-", 0),
        ("radians", "has no unit", "angle=angle", 4),
    ):
        assert cause in refusal(name)
        assert csv_rows(name, *box, "--columns", columns)[0][0]["contacts"] == contacts
    assert "--contacts" in refusal(write("s", table("shapex,shapey,shapez,blockiness1", "1,1,1,4")))
