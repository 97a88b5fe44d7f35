"""What fix condnet and compute condnet return, against exact values, LAMMPS and condnet analyze."""

import math

import lammps_support as ls
import numpy as np
import pytest
import support

ROWS = " ".join(f"{{0}}[{i}]" for i in range(1, 6))


def crystal(lattice, spacing, dim, cells=3):
    depth = f"0 {cells}" if dim == 3 else "-0.25 0.25"
    return f"""
clear
units si
dimension {dim}
atom_style sphere
atom_modify sort 0 0
lattice {lattice} {spacing!r}
region box block 0 {cells} 0 {cells} {depth}
create_box 1 box
create_atoms 1 box
set group all diameter 1
fix f all condnet 10
compute c all condnet
thermo_style custom step f_f f_f[26] c_c c_c[26]
thermo_modify norm yes format float %.12g
run 0
"""


@ls.both_hosts
def test_crystals_give_every_entry_of_the_vector(host):
    crystals = {
        "fcc": (math.sqrt(2), 3, 108, 12, 2 * math.sqrt(2), math.pi / math.sqrt(18)),
        "sc": (1.0, 3, 27, 6, 1, math.pi / 6),
        "hex": (1.0, 2, 18, 6, math.sqrt(3), math.pi / math.sqrt(12)),
    }
    result = host(
        "".join(
            crystal(name, *facts[:2])
            + ls.show_vector(f"fix_{name}", "f_f")
            + ls.show_vector(f"compute_{name}", "c_c")
            for name, facts in crystals.items()
        )
    )
    values = ls.shown(result)
    for (name, (_, dim, count, z, K, solid)), row in zip(
        crystals.items(), ls.thermo(result), strict=True
    ):
        unit = np.array([1, 1, dim == 3, 0, 0, 0])
        lattice = (z - 2) ** (dim - 1) / (z / dim) ** (dim - 1) / (4 if dim == 3 else 1)
        expected = [K, *K * unit, *z / dim * unit, *lattice * unit, *K * unit, z, count * z / 2]
        expected += [*unit[:3], 0, solid, 1, math.nan, *K * unit[:3], *z / dim * unit[:3], math.nan]
        for style in ("fix", "compute"):
            assert values[f"{style}_{name}"] == pytest.approx(expected, abs=3e-6, nan_ok=True)
        # Intensive: `norm yes` divides none of them.
        assert list(row.values()) == pytest.approx([0, K, count * z / 2] + [K, count * z / 2])


@pytest.mark.parametrize(
    ("host", "ranks", "dim"),
    [("condnet-lmp", None, 3), ("condnet-lmp", 2, 3), ("condnet-lmp", None, 2), ("pypi", 2, 3)],
    indirect=["host"],
)
def test_shear_matches_a_dump_wherever_the_fix_stands(host, ranks, dim):
    ls.write_packing(cells=4 if dim == 3 else 14, dim=dim)
    host(
        ls.moving(dim)
        + "fix before all condnet 20 csv before.csv\n"
        + "compute early all condnet\n"
        + "fix mean all ave/atom 20 1 20 f_before[1] c_early[1]\n"
        + ls.SHEAR
        + "fix after all condnet 20 csv after.csv\n"
        + "fix rare all condnet 200 csv rare.csv\n"
        + "compute c all condnet csv compute.csv\n"
        + "fix table all ave/time 20 1 20 f_before[4] f_after[4] file table format ' %.17g'\n"
        + ls.dump("state", 20)
        + ls.dump(
            "rows", 20, "id " + " ".join(ROWS.format(s) for s in ("f_before", "f_after", "c_c"))
        )
        + ls.dump("early", 20, "id f_mean[1] f_mean[2]")
        + "run 200\n",
        ranks=ranks,
    )
    expected = support.analyze("state.dump")
    assert len(expected) == 11 and sum(row["Kxx"] > 0 for row in expected) > 3
    for name in ("before", "after", "compute"):
        ls.assert_same_series(support.read_csv(f"{name}.csv"), expected)
    # The box has flipped on the way.
    assert support.read_csv("rare.csv")[1]["strain_xy"] == pytest.approx(0.8)
    for line, row in zip(np.loadtxt("table"), expected, strict=True):
        assert line[1:] == pytest.approx([row["Kxy"]] * 2, abs=ls.TOL * (row["Kxx"] + row["Kyy"]))
    for rows in ls.read_dump("rows").values():
        assert rows[:, 1:6] == pytest.approx(rows[:, 11:], abs=1e-3)
        assert rows[:, 6:11] == pytest.approx(rows[:, 11:], abs=1e-3)
    # A reader before fix deform gets the state that a compute shows it there.
    for rows in ls.read_dump("early").values():
        assert np.ptp(rows[:, 1]) > 1
        assert rows[:, 1] == pytest.approx(rows[:, 2], abs=1e-3)


@ls.both_hosts
def test_fabric_and_coordination_agree_with_lammps(host):
    side = ls.write_packing(tilt=0.1)
    result = host(
        ls.moving()
        + "fix f all condnet 1\ncompute fabric all fabric radius contact\n"
        + "compute touching all contact/atom\n"
        + "thermo_style custom step c_fabric[1]\n"
        + ls.dump("rows", 1, "id c_touching " + ROWS.format("f_f"))
        + "run 0\n"
        + ls.show_vector("f", "f_f")
        + ls.show("fabric", *(f"c_fabric[{i}]" for i in range(1, 7)))
    )
    values = ls.shown(result)
    fix = np.array(values["f"])
    deviator = fix[7:13] / fix[25] - np.array([1, 1, 1, 0, 0, 0]) / 3
    assert np.abs(deviator).max() > 0.01
    assert values["fabric"] == pytest.approx(7.5 * deviator, abs=1e-10)
    ids, touching, _, coordination, cluster, backbone, power = ls.read_dump("rows")[0].T
    assert list(coordination) == list(touching)
    assert power.sum() == pytest.approx(fix[1] * side**3, rel=ls.TOL)
    assert backbone.mean() == pytest.approx(fix[32])
    assert all(cluster <= ids) and all(cluster[coordination == 0] == ids[coordination == 0])


MATERIALS = {
    "hertz": "law hertz 2.5 material 2 40",
    "overlap": "law overlap 2.5 bulk 0.71 material 1 0",
    "area": "law area 3 boundary linear window z 1 4.5",
    "tunnel": "law tunnel 2 0.05 gap 0.2 solver klu",
    "gas": "law gas 30 0.03 gap 0.1 boundary plates z window z 1 4.5 section 30",
    "constant": "law constant 4 boundary plates x window x 1 4.5 solver cg",
}


def test_laws_plates_and_materials_are_those_of_the_command_line():
    ls.write_packing()
    script = ls.still()
    for name, words in MATERIALS.items():
        script += f"fix {name} all condnet 1 {words} csv fix_{name}.csv\n"
        script += f"compute {name} all condnet {words} csv compute_{name}.csv\n"
    script += "thermo_style custom step " + " ".join(f"c_{name}" for name in MATERIALS)
    script += "\nrun 0\n" + ls.write_dump("state") + ls.show_vector("gas", "f_gas")
    gas = ls.shown(support.lammps(script))["gas"]
    for name, words in MATERIALS.items():
        keywords = ("law", "material", "bulk", "boundary", "window", "gap", "solver", "section")
        options = [f"--{word}" if word in keywords else word for word in words.split()]
        expected = support.analyze("state.dump", *options)
        ls.assert_same_series(support.read_csv(f"fix_{name}.csv"), expected)
        ls.assert_same_series(support.read_csv(f"compute_{name}.csv"), expected)
    assert gas[0] == gas[3] > 0 and math.isnan(gas[1])
    assert gas[33] == pytest.approx(gas[3] * 30 / 3.5)


@ls.both_hosts
def test_a_variable_gives_each_particle_its_conductivity(host):
    ls.write_packing()
    result = host(
        ls.moving()
        + """
region most block 0 INF 0.9 INF INF INF
group most region most
compute stress all stress/atom NULL pair
variable k atom 1+39*(type==2)+0*c_stress[1]
fix types most condnet 10 law hertz 2 material 2 40 csv types.csv
fix variable most condnet 10 law hertz 2 material v_k csv variable.csv
variable plain atom 1+39*(type==2)
compute variable most condnet law hertz 2 material v_plain
thermo_style custom step f_types f_variable c_variable
thermo_modify format float %.12g
run 25
run 7
"""
    )
    ls.assert_same_series(support.read_csv("variable.csv"), support.read_csv("types.csv"))
    for row in ls.thermo(result):
        assert row["f_types"] > 0
        assert [row["f_variable"], row["c_variable"]] == pytest.approx([row["f_types"]] * 2, ls.TOL)


@ls.both_hosts
def test_groups_that_change_and_atoms_that_come_and_go(host):
    ls.write_packing()
    host(
        ls.moving()
        + "region slab block INF INF 0.7 4.2 INF INF\n"
        + "region hole sphere 3 3 3 1.5\n"
        + "group slab dynamic all region slab every 1\n"
        + "velocity all set 0 3 0\n"
        + "fix all all condnet 10 csv all.csv\n"
        + "fix slab slab condnet 10 csv slab.csv window box\n"
        + "fix out all evaporate 10 2 hole 17\n"
        + ls.dump("all", 10)
        + ls.dump("slab", 10, group="slab")
        + ls.dump("rows", 10, "id y f_slab[2] f_slab[3]")
        + "run 30\ndelete_atoms region hole compress no\nrun 10\n"
        + "create_atoms 1 single 3 3 3\nrun 10\n"
        + "group nobody empty\nfix nobody nobody condnet 1 csv nobody.csv\nrun 0\n",
        ranks=2,
    )
    for name in ("all", "slab"):
        rows = support.read_csv(f"{name}.csv")
        assert len({row["particles"] for row in rows}) > 3
        ls.assert_same_series(rows, support.analyze(f"{name}.dump", "--window", "box"))
    _, y, coordination, cluster = ls.read_dump("rows")[30].T
    outside = (y < 0.6) | (y > 4.3)
    assert outside.any() and not coordination[outside].any() and not cluster[outside].any()
    assert all(cluster[(y > 0.8) & (y < 4.1)] > 0)
    (nobody,) = support.read_csv("nobody.csv")
    assert nobody["particles"] == 0 and support.tensor(nobody, "K") == [0] * 6


@ls.both_hosts
def test_point_particles_take_a_radius_and_need_no_ids(host):
    result = host(
        """
units si
atom_modify id no sort 0 0
lattice sc 1
region box block 0 3 0 3 0 3
create_box 1 box
create_atoms 1 box
mass 1 1
fix touch all condnet 1 radius 0.5
fix apart all condnet 1 radius 0.49
"""
        + ls.show("K", "f_touch", "f_touch[26]", "f_apart", "f_apart[26]"),
        ranks=2,
    )
    assert ls.shown(result)["K"] == pytest.approx([1, 81, 0, 0])
