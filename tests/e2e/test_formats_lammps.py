"""What real LAMMPS writes of one packing in a tilted box, in each of its text forms."""

import particle_files as files
import pytest
import support
from particle_files import analyze, assert_same, write

SETUP = """
atom_style sphere
atom_modify map array
newton off
comm_modify vel yes
read_data bed
change_box all triclinic xy final -1 xz final 0.5 yz final 0.75 remap units box
change_box all x final -2 3 y final 1 6 remap units box
displace_atoms all move 7 -6 0.5 units box
pair_style gran/hooke 1000 NULL 0 NULL 0.5 0
pair_coeff * *
"""
EXACT = "modify format float %.17g"


def test_dumps_data_files_and_pair_lists():
    write("bed", files.data())
    support.lammps(
        SETUP
        + f"""
compute ids all property/local patom1 patom2 cutoff radius
compute gaps all pair/local dist force cutoff radius
dump pairs all local 1 pairs index c_ids[1] c_ids[2] c_gaps[1] c_gaps[2]
dump_modify pairs label CONTACTS
run 0
write_dump all custom plain id x y z radius {EXACT}
write_dump all custom scaled id xs ys zs diameter {EXACT} time yes units yes
write_dump all custom unwrapped id xu yu zu radius element {EXACT} element Si
write_dump all custom both xsu ysu zsu ix iy iz radius {EXACT}
write_dump all cfg cfg.* mass type xs ys zs id radius {EXACT}
write_dump all atom atoms modify format line "%d %d %.17g %.17g %.17g"
write_dump all xyz xyz modify format line "%s %.17g %.17g %.17g"
write_data data
"""
    )
    expected, *others = analyze(
        "plain", "scaled", "unwrapped", "both", "cfg.0", "data", "--periodic", "xyz"
    )
    assert len(others) == 5
    for row in (*others, *analyze("plain", "--contacts", "pairs")):
        assert_same(row, expected)
    box = ["--box", -2, 3, 1, 6, 0, 5, "--tilt", -1, 0.5, 0.75, "--periodic", "xyz"]
    assert_same(analyze("xyz", "--radius", 0.55, *box)[0], analyze("atoms", "--radius", 0.55)[0])


def test_the_forms_of_recent_lammps():
    lmp = support.PYPI_VENV / "bin" / "lmp"
    if not lmp.exists():
        pytest.skip("no LAMMPS from PyPI: tests/run.sh installs it")
    write("bed", files.data())
    turned = [(0.6 * x - 0.8 * y, 0.8 * x + 0.6 * y, z, r) for x, y, z, r in files.BALLS]
    write(
        "turned",
        "Bed\n\n125 atoms\n1 atom types\n3 4 0 avec\n-4 3 0 bvec\n0 0 5 cvec\n0 0 0 abc origin\n\n"
        "Atoms # sphere\n\n" + files.lines("{i} 1 {d} 1 {x} {y} {z}", turned),
    )
    script = f"""{SETUP}
run 0
write_dump all custom plain id x y z radius {EXACT}
write_dump all yaml yaml id type x y z radius {EXACT} thermo yes time yes
write_dump all atom atoms
write_dump all extxyz extxyz modify element C
clear
atom_style sphere
read_data turned
write_dump all custom general id x y z radius {EXACT} triclinic/general yes
write_dump all custom general-scaled id xs ys zs radius {EXACT} triclinic/general yes
write_data general-data triclinic/general
"""
    support.run(lmp, "-in", write("in", script), "-log", "none", env=support.NO_LEAK_CHECK)
    plain, yaml = analyze("plain", "yaml")
    assert_same(yaml, plain)
    atoms, extxyz = analyze("atoms", "extxyz", "--radius", 0.55)
    assert_same(extxyz, atoms, tolerance=1e-4)  # both have six digits
    names = ["turned", "general", "general-scaled", "general-data", "bed"]
    expected, *others, upright = analyze(*names, "--periodic", "xyz")
    for row in others:
        assert_same(row, expected)
    assert expected["K"] == pytest.approx(upright["K"], rel=1e-9)
