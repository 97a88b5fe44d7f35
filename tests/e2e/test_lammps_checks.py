"""The warnings of the styles: each has its cause, and goes with it."""

import lammps_support as ls
import pytest
import support

FIX = "fix f all condnet 1 "


def crystal(style="sphere", box="4", extra=""):
    return (
        f"atom_style {style}\natom_modify sort 0 0 map array\nlattice sc 1 origin 0.5 0.5 0.5\n"
        f"region box block 0 4 0 4 0 {box}\nregion bed block 0 4 0 4 0 4\n"
        f"create_box 1 box {extra}\ncreate_atoms 1 region bed\nset group all diameter 1.05\n"
        + ("mass 1 1\n" if "hybrid" in style else "")
    )


BONDED = (
    crystal(
        "hybrid sphere bond", extra="bond/types 1 extra/bond/per/atom 1 extra/special/per/atom 2"
    )
    + "comm_modify cutoff 2\nbond_style zero\nbond_coeff *\ncreate_bonds single/bond 1 1 2\n"
    + "group rest id 3:64\n"
)
DIMERS = (
    crystal("hybrid sphere molecular")
    + "variable dimer atom 1+floor(x/2)+2*floor(y)+8*floor(z)\nset group all mol v_dimer\n"
    + "comm_modify cutoff 3\nthermo_style custom step\n"
)

# An input with the cause, one without, and a word of the warning.
CAUSES = {
    "bed in part of the box": (crystal(box=11) + FIX, crystal() + FIX, "along z"),
}


@pytest.mark.parametrize(("host", "ranks"), [("condnet-lmp", None), ("pypi", 2)], indirect=["host"])
@pytest.mark.parametrize("name", CAUSES)
def test_a_warning_names_its_cause_and_goes_with_it(host, ranks, name):
    doubtful, sound, word = CAUSES[name]
    warnings = ls.warnings_of(host(doubtful + "\nrun 10\n", ranks=ranks))
    assert 1 <= len(warnings) <= 2 and all(word in warning for warning in warnings), warnings
    assert ls.warnings_of(host(sound + "\nrun 10\n", ranks=ranks)) == []


# An input that is refused, one that is not, and a word of the error.
REFUSED = {
    "bonds": (BONDED + FIX, BONDED + FIX + "bond 1 1", "`bond * 0`"),
    "bonds waived": (BONDED + FIX + "on_error warn", BONDED + FIX + "bond * 0", "`bond TYPES G`"),
    "bonds outside the group": (BONDED + FIX, BONDED + "fix f rest condnet 1", "bond"),
    "radius": (
        crystal() + FIX + "radius 0.6",
        crystal() + FIX + "type_radius * 0.6",
        "type_radius",
    ),
    "twins": (
        crystal() + "create_atoms 1 region bed\nset group all diameter 1.05\n" + FIX,
        crystal() + FIX,
        "twice",
    ),
}


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("name", REFUSED)
def test_input_that_would_give_a_wrong_K_stops_before_the_run(ranks, name):
    wrong, sound, word = REFUSED[name]
    output = support.lammps(wrong + "\nrun 10\n", ranks=ranks, status="failure").stdout
    assert "step 0" in output and word in output[output.index("ERROR") :]
    assert ls.warnings_of(support.lammps(sound + "\nrun 10\n", ranks=ranks)) == []


@pytest.mark.parametrize("ranks", [None, 2])
@pytest.mark.parametrize("style", ["rigid", "rigid/small"])
@pytest.mark.parametrize(("keywords", "contacts"), [("", 160), ("bodies none", 192)])
def test_rigid_bodies_have_no_contacts_inside(ranks, style, keywords, contacts):
    script = f"{DIMERS}fix move all {style} molecule\n{FIX}{keywords}\nrun 0\n"
    result = support.lammps(script + 'print "contacts=$(f_f[26])"\n', ranks=ranks)
    assert f"contacts={contacts}\n" in result.stdout and ls.warnings_of(result) == []


LASTING = crystal(box=11) + "thermo 1\n"


@pytest.mark.parametrize("style", [FIX, "compute c all condnet\nthermo_style custom step c_c"])
def test_a_lasting_warning_is_given_again_at_the_end_with_its_count(style):
    first, last = ls.warnings_of(support.lammps(LASTING + style + "\nrun 20\n", ranks=2))
    assert "step 0" in first and "21 of 21 evaluations" in last


def test_many_short_runs_do_not_warn_on_each():
    warnings = ls.warnings_of(
        support.lammps(LASTING + FIX + "\nrun 200 pre no post no every 1 NULL\n")
    )
    assert len(warnings) < 15 and "step 200" in warnings[-1]


def test_the_log_says_why_K_is_0():
    result = support.lammps(
        crystal() + "set group all diameter 0.7\n" + FIX + "\nrun 3\nrun 3\n", ranks=2
    )
    (line,) = (line for line in result.stdout.splitlines() if "K is 0" in line)
    assert "nothing touches" in line and "0.3 apart" in line and "WARNING" not in line


def test_the_near_misses_of_a_rapid_flow_are_no_doubt():
    script = "variable n index 1000\nvariable phi index 0.55\nvariable strain index 1.5\n"
    sheared = (support.EXAMPLES / "in.sheared").read_text()
    assert "rate equal 0.04" in sheared
    result = support.lammps(script + sheared.replace("rate equal 0.04", "rate equal 0.5"))
    assert ls.warnings_of(result) == []
