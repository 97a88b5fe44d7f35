"""What the rest of a LAMMPS input means for condnet: its pair style, fixes and groups."""

import pytest
import support
from lammps_support import both_hosts, error_of, show, shown, thermo, warnings_of

pytestmark = both_hosts
on_ranks = pytest.mark.parametrize("ranks", [None, 2])


def crystal(spacing=1, style="sphere", extra=""):
    return (
        f"atom_style {style}\natom_modify map array sort 0 0\ncomm_modify vel yes\n"
        f"lattice sc {spacing**-3!r} origin 0.5 0.5 0.5\nregion box block 0 6 0 4 0 4\n"
        f"create_box 2 box {extra}\ncreate_atoms 1 box\n"
    ) + ("" if style == "sphere" else "mass * 1\n")


SIZED = {
    "colloid": "pair_style colloid 6\npair_coeff * * 1 1 3 3\n",
    "lj/cut": "pair_style lj/cut 6\npair_coeff * * 1 3\n",
    "lj/expand": "pair_style lj/expand 3\npair_coeff * * 1 1 2\n",
    "morse": "pair_style morse 6\npair_coeff * * 1 1 3\n",
    "colloid ": "pair_style hybrid/overlay soft 1 colloid 6\npair_coeff * * soft 1\n"
    "pair_coeff 1 1 colloid 1 1 3 3\n",
}


@pytest.mark.parametrize("style", SIZED)
def test_a_size_in_pair_coeff_is_not_passed_over(host, style):
    start = crystal(3.1) + SIZED[style] + "fix c all condnet 1 gap 0.2 on_error warn "
    message = error_of(host(start + "type_radius 2 1\nrun 0\n", status=1))
    assert f"pair {style.strip()} gives type 1 the diameter 3" in message
    assert "`type_radius 1 1.5`" in message


@on_ranks
def test_a_size_that_is_stated_is_taken(host, ranks):
    script = crystal(3.1) + SIZED["colloid"]
    script += "fix c all condnet 1 gap 0.2 type_radius *1 1.5\nrun 0\n" + show("named", "f_c")
    script += "unfix c\nset type 1 diameter 3\nfix c all condnet 1 gap 0.2\nrun 0\n"
    script += show("set", "f_c") + "set atom 96 diameter 1\nrun 0\n"
    result = host(script, ranks=ranks, status=1)
    assert shown(result) == {tag: pytest.approx([1 / 3.1]) for tag in ("named", "set")}
    assert "pair colloid" in error_of(result)


def test_lines_that_repel_need_a_thickness(host):
    script = (
        "dimension 2\natom_style line\nregion box block 0 4 0 4 -0.5 0.5\ncreate_box 1 box\n"
        "create_atoms 1 single 1 1 0\nset atom 1 length 1\npair_style line/lj 2\n"
        "pair_coeff * * 0.2 0.2 1 0.2 0.3\nfix c all condnet 1 "
    )
    assert "pair line/lj" in error_of(host(script + "\nrun 0\n", status=1))
    host(script + "type_radius 1 0.1\nrun 0\n")


def test_granular_forces_draw_no_advice_on_a_gap(host):
    start = crystal() + "set type 1 diameter 0.9999\nfix c all condnet 1\n"
    granular = "pair_style gran/hooke 1 0 0 0 0 0\npair_coeff * *\nrun 0\n"
    lubricated = (
        "pair_style hybrid/overlay gran/hooke 1 0 0 0 0 0 yukawa 1 1.5\n"
        "pair_coeff * * gran/hooke\npair_coeff * * yukawa 1\nrun 0\n"
    )
    assert not warnings_of(host(start + granular))
    assert "gap" in warnings_of(host(start + lubricated))[0]


@on_ranks
def test_dynamic_electrodes_have_their_present_members(host, ranks):
    script = crystal() + (
        "variable edge equal 5\nvariable low atom x<1\nvariable high atom x>v_edge\n"
        "group low dynamic all var low\ngroup high dynamic all var high\n"
        "fix c all condnet 1 boundary electrodes x low high\nrun 0\n"
    )
    script += show("far", "f_c[33]") + "variable edge equal 2\nrun 0\n" + show("near", "f_c[33]")
    values = shown(host(script, ranks=ranks))
    assert values == {"far": pytest.approx([16 / 5]), "near": pytest.approx([16 / 2])}


# Each contact has the force 2, so each atom has the stress 2 and the box the pressure 2.
PRESSED = crystal() + (
    "set type 1 diameter 1.02\npair_style gran/hooke 100 0 0 0 0 0\npair_coeff * *\n"
    "fix move all nve/sphere\ncompute s all stress/atom NULL pair\nvariable k atom abs(c_s[1])\n"
    "compute p all pressure NULL pair\nvariable p equal c_p\nvariable K equal f_c\n"
    "variable late equal step>12\nthermo_style custom step\n"
)
READERS = {
    "thermo": "thermo_style custom step f_c\nthermo 7\n",
    "ave/time": "fix r all ave/time 3 2 12 f_c\n",
    "halt": "fix r all halt 3 v_K > 9\n",
    "halted": "fix r all halt 13 v_late == 1 error continue\n",
    "print": 'fix r all print 11 "${K}"\n',
}


@pytest.mark.parametrize("keyword, K", [("material v_k", 2), ("voltage v_p boundary plates x", 1)])
@pytest.mark.parametrize("reader", READERS)
def test_stress_is_there_on_any_step(host, reader, keyword, K):
    script = PRESSED + f"fix c all condnet 100 {keyword}\n" + READERS[reader] + "run 25\n"
    result = host(script + show("K", "f_c"), ranks=2 if reader == "thermo" else None)
    assert shown(result)["K"] == pytest.approx([K])
    assert all(row.get("f_c", K) == pytest.approx(K) for row in thermo(result))


def test_a_halt_between_two_averages_is_no_error(host):
    script = PRESSED + (
        "fix mean all ave/time 1 1 10 c_p\nvariable mean equal f_mean\n"
        "fix c all condnet 10 voltage v_mean boundary plates x\n" + READERS["halted"] + "run 20\n"
    )
    assert shown(host(script + show("end", "step")))["end"] == [13]


def chains(newton):
    """Along x a ring of type 1 with one bond turned off, and a bent side chain of type 2."""
    lines = [
        f"newton {newton}",
        "atom_style bond\nregion box block 0 6 0 6 0 6",
        "create_box 1 box bond/types 2 extra/bond/per/atom 3 extra/special/per/atom 9\nmass 1 1",
        *(f"create_atoms 1 single {x + 0.5} 1 1" for x in range(6)),
        "create_atoms 1 single 2.5 2 1\ncreate_atoms 1 single 3.5 2 1",
        "pair_style zero 2.5\npair_coeff * *\nbond_style harmonic\nbond_coeff * 1 1",
        *(f"create_bonds single/bond 1 {k + 1} {(k + 1) % 6 + 1}" for k in range(6)),
        "create_bonds single/bond 2 3 7\ncreate_bonds single/bond 2 7 8",
        "group cut id 3 4\ndelete_bonds cut bond 1\nfix move all nve",
    ]
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "style, newton, ranks", [("shake", "on", None), ("shake", "off", 2), ("rattle", "on", 2)]
)
def test_a_constraint_revives_no_bond_that_is_off(host, style, newton, ranks):
    script = chains(newton) + f"fix hold all {style} 1e-8 20 0 b 2\n"
    script += "fix c all condnet 1 radius 0.1 bond * 1\nrun 2\n" + show("c", "f_c[1]", "f_c[41]")
    assert shown(host(script, ranks=ranks))["c"] == [0, 7]


@on_ranks
@pytest.mark.parametrize(
    "script, named",
    [
        (chains("on") + "fix c all condnet 1 radius 0.1", "bond * 0"),
        (crystal() + "fix c all condnet 1 radius 0.6", "type_radius"),
        (
            crystal(1, "bond", "bond/types 1 extra/bond/per/atom 6 extra/special/per/atom 90")
            + "pair_style zero 1.5\npair_coeff * *\nbond_style zero\nbond_coeff *\n"
            "fix glue all bond/create 5 1 1 1.1 1\nfix c all condnet 1 radius 0.4",
            "bond * 0",
        ),
    ],
    ids=["bonds", "radius", "bonds to come"],
)
def test_what_would_be_ignored_stops_the_run_before_it_starts(host, script, named, ranks):
    result = host(script + " on_error warn\nrun 10\n", ranks=ranks, status=1)
    assert named in error_of(result)
    assert not thermo(result)


def test_bonds_that_leave_the_group_need_no_keyword(host):
    host(chains("on") + "group two id 1 3\nfix c two condnet 1 radius 0.1\nrun 0\n")


# Dimers along x, of which one in three lies across the periodic face.
DIMERS = (
    "variable wrapped atom x<1\ngroup wrapped variable wrapped\nset group wrapped image 1 0 0\n"
    "variable dimer atom 1+floor((x+1)/2)%3+3*floor(y)+12*floor(z)\n"
)
RIGID = {
    "molecule": ("hybrid sphere molecular", "set group all mol v_dimer\nfix r all rigid molecule"),
    "small": (
        "hybrid sphere molecular",
        "set group all mol v_dimer\nfix r all rigid/small molecule",
    ),
    "custom": ("sphere", "fix r all rigid custom v_dimer"),
    "small custom": ("hybrid sphere molecular", "fix r all rigid/small custom v_dimer"),
    "two fixes": (
        "sphere",
        "variable front atom y<2\ngroup front variable front\ngroup back subtract all front\n"
        "fix r front rigid custom v_dimer\nfix s back rigid custom v_dimer",
    ),
}


@on_ranks
@pytest.mark.parametrize("kind", RIGID)
def test_the_bodies_of_a_rigid_fix_are_conductors(host, kind, ranks):
    style, fixes = RIGID[kind]
    script = crystal(1, style) + DIMERS + fixes + "\npair_style zero 1.5\npair_coeff * *\n"
    script += "fix c all condnet 1\nfix plain all condnet 1 bodies none\n"
    script += "thermo_style custom step\nrun 2\n"
    result = host(script + show("c", "f_c[1]", "f_c[26]", "f_plain[1]"), ranks=ranks)
    assert shown(result)["c"] == pytest.approx([2, 3 * 96 - 48, 1])
    assert not warnings_of(result)


@on_ranks
@pytest.mark.parametrize(
    "fix, inner", [("wall rigid single", 38), ("all rigid group 1 wall", 38), ("wall freeze", 0)]
)
def test_a_wall_that_spans_the_box(host, fix, inner, ranks):
    """A rigid layer of 6 x 4 has 38 inner contacts, and 10 with its own images."""
    script = crystal(1, "hybrid sphere molecular") + (
        "variable wall atom z<1\ngroup wall variable wall\nset group wall mol 1\n"
        f"fix r {fix}\nfix c all condnet 1\nrun 1\n" + show("c", "f_c[3]", "f_c[26]")
    )
    assert shown(host(script, ranks=ranks))["c"] == pytest.approx([1, 3 * 96 - inner])


def test_a_compute_that_is_read_seldom_counts_every_flip(host):
    script = crystal() + (
        "change_box all triclinic\nfix shear all deform 1 xy erate 1 remap x\ntimestep 0.05\n"
        "compute c all condnet csv k.csv\nthermo_style custom step c_c\nthermo 70\nrun 140\n"
        "thermo_style one\nuncompute c\nrun 30\nclear\n"
    )
    host(script)
    assert [row["strain_xy"] for row in support.read_csv("k.csv")] == pytest.approx([0, 3.5, 7])
