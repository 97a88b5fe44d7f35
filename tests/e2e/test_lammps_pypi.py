"""The plugin in the stock LAMMPS from PyPI: loading, refusing, Python, and its own heat solver."""

import json
import shutil
from pathlib import Path

import lammps_support as ls
import numpy as np
import pytest
import support

USE = "fix f all condnet 1 csv k.csv\nrun 0\n"


@pytest.mark.parametrize("ranks", [None, 2])
def test_plugin_load_unload_and_clear(ranks):
    # A copy, far from the library that it opens.
    shutil.copy(support.need_pypi_host(), "condnetplugin.so")
    ls.write_packing()
    load = "plugin load ./condnetplugin.so\n"
    ls.stock_lammps(
        load
        + ls.still()
        + USE
        + "plugin clear\n"
        + load
        + "clear\n"
        + ls.still()
        + USE
        + ls.write_dump("state"),
        ranks=ranks,
    )
    ls.assert_same_series(support.read_csv("k.csv"), support.analyze("state.dump") * 2)


DRIVER = """
import json, sys
from lammps import LMP_STYLE_ATOM, LMP_STYLE_GLOBAL, LMP_TYPE_ARRAY, LMP_TYPE_SCALAR
from lammps import LMP_TYPE_VECTOR, lammps

def start(keywords):
    lmp = lammps(cmdargs=["-screen", "none", "-log", "none"])
    lmp.command("plugin load " + sys.argv[1])
    lmp.commands_string(sys.argv[2])
    try:
        lmp.command("fix bad all condnet 1 law nonsense")
    except Exception as error:
        said["error"] = str(error)
    lmp.command("fix f all condnet 1 " + keywords)
    lmp.command("compute c all condnet")
    return lmp

said = {}
first, second = start("csv k.csv"), start("law constant 2")
for lmp in (first, second):
    lmp.command("run 0")
said["second"] = second.extract_fix("f", LMP_STYLE_GLOBAL, LMP_TYPE_SCALAR)
said["first"] = first.extract_fix("f", LMP_STYLE_GLOBAL, LMP_TYPE_SCALAR)
said["K"] = [first.extract_fix("f", LMP_STYLE_GLOBAL, LMP_TYPE_VECTOR, i) for i in range(6)]
said["compute"] = first.extract_compute("c", LMP_STYLE_GLOBAL, LMP_TYPE_VECTOR)[:6]
rows = first.extract_fix("f", LMP_STYLE_ATOM, LMP_TYPE_ARRAY)
said["ends"] = sum(rows[i][1] for i in range(first.extract_setting("nlocal")))
with open(f"rank{first.extract_setting('world_rank')}.json", "w") as file:
    json.dump(said, file)
second.close()
first.finalize()
"""


@pytest.mark.parametrize("ranks", [None, 2])
def test_two_instances_in_python(ranks):
    plugin = support.need_pypi_host()
    ls.write_packing()
    ls.in_pypi("python", "-c", DRIVER, plugin, ls.still(), ranks=ranks)
    (row,) = support.read_csv("k.csv")
    answers = [json.loads(path.read_text()) for path in Path().glob("rank*.json")]
    assert len(answers) == (ranks or 1)
    for said in answers:
        assert "nonsense" in said["error"]
        assert said["K"] == support.tensor(row, "K")
        assert said["compute"] == pytest.approx(said["K"], abs=ls.TOL * row["Kxx"])
        assert said["first"] == pytest.approx(2 * said["second"], rel=ls.TOL)
    assert sum(said["ends"] for said in answers) == 2 * row["contacts"] > 0


def refusal(plugin):
    """Loads a plugin that does not fit: LAMMPS goes on, and stops at the first use of a style."""
    ls.write_packing(cells=2)
    result = ls.stock_lammps(f"plugin load {plugin}\n" + ls.still() + USE, ranks=2, status=1)
    assert "Unrecognized fix style 'condnet'" in ls.error_of(result)
    (warning,) = ls.warnings_of(result)
    assert "Rebuild" in warning and "-DCONDNET_LAMMPS=" in warning
    return warning


def test_the_plugin_for_another_version_is_refused():
    support.need_pypi_host()
    plugin = support.BUILD / "lib" / "condnetplugin.so"
    if support.BUILD == support.PYPI_BUILD or not plugin.exists():
        pytest.skip("no plugin for the system's LAMMPS")
    assert "not for this LAMMPS 20250722 (MPICH" in refusal(plugin)


def test_the_plugin_for_another_mpi_is_refused():
    support.need_pypi_host()
    (headers,) = support.PYPI_VENV.glob("lib/python*/site-packages/lammps/include/lammps")
    sources = [support.SOURCE / "plugin" / name for name in ("loader.c", "host_check.c")]
    mpi = support.run(support.need_program("mpicc.openmpi"), "--showme:compile").stdout.split()
    flags = ["-shared", "-fPIC", "-D_GNU_SOURCE", "-DCONDNET_LAMMPS_VERSION=20250722"]
    support.run(
        "cc", *flags, *mpi, "-I", headers, "-I", support.SOURCE / "src", *sources, "-o", "a"
    )
    assert "built for LAMMPS 20250722 (Open MPI" in refusal("./a")


def test_condnet_lmp_can_be_built_for_this_host_too():
    support.need_pypi_host()
    launcher = support.PYPI_BUILD / "bin" / "condnet-lmp"
    if not launcher.exists():
        pytest.skip("the build for this host has no condnet-lmp")
    ls.write_packing(cells=2)
    script = "clear\n" + ls.still() + USE + "fix g all condnet 1 nonsense\n"
    assert "nonsense" in ls.error_of(support.run(launcher, "-log", "none", stdin=script, status=1))
    assert ls.steps("k.csv") == [0]


HEAT = """
atom_style sphere
newton off
comm_modify vel yes
region box block 0 7 0 7 0 20
create_box 1 box
fix thermal all property/atom temperature heatflow ghost yes
create_atoms 1 random 1300 77 NULL
variable size atom 0.85+0.3*id/1300
set group all diameter v_size
set group all mass 1
pair_style gran/hooke 1000 0 10 0 0 0
pair_coeff * *
timestep 0.01
fix relax all nve/limit 0.05
fix drag all viscous 5
run 400
unfix relax
unfix drag

# Freeze the packing, open it along z, and hold its two ends at 1 and 0.
change_box all boundary p p f
region hot block INF INF INF INF INF 1.5
region cold block INF INF INF INF 18.5 INF
group hot region hot
group cold region cold
group free subtract all hot cold
set group all temperature 0.5
set group hot temperature 1
set group cold temperature 0
pair_style granular
pair_coeff * * hertz 1 0 tangential linear_nohistory 0 0 heat radius 2.5
fix heat free heat/flow constant 1
timestep 0.15
run 1500

fix f all condnet 1 law hertz 2.5 boundary plates z window z 2.5 17.5 csv k.csv
compute heat all property/atom temperature heatflow
dump state all custom 1 state.dump id z c_heat[*]
dump_modify state format float %.17g
run 1
"""


def test_hertz_between_plates_agrees_with_transient_heat_conduction():
    ls.Host("pypi")(HEAT)
    _, z, temperature, flow = ls.read_dump("state")[1901].T
    given, taken = -flow[z <= 1.5].sum(), flow[z >= 18.5].sum()
    assert given == pytest.approx(taken, rel=2e-3), "no steady state"

    # Fourier's law, with the temperature at each plate from a line through the particles near it.
    def temperature_at(plate):
        near = abs(z - plate) < 1
        return np.polyval(np.polyfit(z[near], temperature[near], 1), plate)

    measured = (given + taken) / 2 / 49 * 15 / (temperature_at(2.5) - temperature_at(17.5))
    Kzz = support.read_csv("k.csv")[-1]["Kzz"]
    print(f"Kzz {Kzz}, from the transient run {measured}")
    assert Kzz == pytest.approx(measured, rel=0.02)
