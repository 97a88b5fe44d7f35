"""fix condnet/heat, against a dense matrix exponential and LAMMPS's own granular heat."""

import shutil
from pathlib import Path

import heat_reference as reference
import lammps_support as ls
import numpy as np
import pytest
import support
from vtk_files import read_vtk

STORED = Path(__file__).with_name("stored")
GROUPS = "region low block INF INF INF INF INF 0.7\ngroup low region low\n"
FIX = (
    "variable first atom 300+50*(x>2)\nvariable power atom 0.01*(type==2)\ntimestep 0.01\n"
    "fix h all condnet/heat 5 law hertz 1 capacity 1 2 capacity 2 5 initial v_first hold low 400 "
    "source v_power time_scale {} csv heat.csv vtk bed\n"
)
COLUMNS = "id type x y z radius mass f_h"


@ls.both_hosts
@pytest.mark.parametrize(("ranks", "later_ranks", "scale"), [(None, 2, 100), (2, None, 3000)])
def test_exact_across_a_restart(host, ranks, later_ranks, scale):
    side = ls.write_packing(cells=5)
    fix = FIX.format(scale)
    before = ls.still("p p f") + GROUPS + fix + ls.dump("before", 5, COLUMNS)
    host(before + "run 12\nwrite_restart half.restart\nrun 8\n", ranks=ranks)
    after = "read_restart half.restart\n" + fix + ls.dump("after", 5, COLUMNS)
    host(after + "run 13\n", ranks=later_ranks)
    frames = ls.read_dump("before") | ls.read_dump("after")
    _, kind, x, y, z, radius, mass, start = frames[0].T
    assert np.array_equal(start, np.where(z <= 0.7, 400, 300 + 50 * (x > 2)))
    capacity, power = mass * np.where(kind == 1, 2, 5), 0.01 * (kind == 2)
    laplacian = reference.hertz_laplacian(np.c_[x, y, z], radius, side, (1, 1, 0))
    exact = reference.exact(laplacian, capacity, start, z <= 0.7, power)
    rows = support.read_csv("heat.csv")
    assert ls.steps("heat.csv") == list(range(0, 26, 5))
    for last, row in zip(rows, rows[1:], strict=False):
        temperature = frames[row["step"]][:, -1]
        assert row["time"] == pytest.approx(row["step"] * 0.01 * scale)
        assert np.abs(temperature - exact(row["time"])).max() < 1e-3 * 100
        assert row["stored_heat"] == pytest.approx(capacity @ temperature, rel=1e-13)
        given = 0.05 * scale * (row["flow_hold_1"] + power.sum())
        assert row["stored_heat"] == pytest.approx(last["stored_heat"] + given, rel=1e-13)
    # The first run went on past its restart file, and those rows are kept aside.
    assert Path("bed_heat.pvd").read_text().count("<DataSet") == 6
    assert ls.steps("heat.csv.old.1") == [0, 5, 10, 15, 20]
    if not ranks:
        shown = read_vtk(Path("bed_heat_10.vtp"))
        assert np.array_equal(shown["temperature"][np.argsort(shown["id"])], frames[10][:, -1])


@ls.both_hosts
def test_temperatures_follow_their_atoms(host):
    ls.write_packing()
    host(
        ls.moving() + "velocity all set 3 2 1\nvariable first atom id\n"
        "fix h all condnet/heat 3 material * 0 capacity * 1 initial v_first\nrun 100\n"
        "create_atoms 1 single 1 1 1\n" + "run 0\n" + ls.write_dump("end", "id f_h"),
        ranks=2,
    )
    ids, temperature = ls.read_dump("end")[100].T
    assert np.array_equal(ids, temperature)


@ls.both_hosts
def test_walls_and_a_held_variable(host):
    side = ls.write_packing()
    result = host(
        ls.still("p p f") + "group one id 100\nvariable ramp equal 300+step\ntimestep 1\n"
        f"fix h all condnet/heat 1 capacity * 1 initial 300 boundary walls z 0 {side} "
        "hold one v_ramp wall_temperature 350 none\nthermo_style custom step f_h[*]\n"
        "thermo_modify format float %.17g\nthermo 1\nrun 4\n"
    )
    _, mean, stored, held, low, high = np.array([list(r.values()) for r in ls.thermo(result)]).T
    assert mean[0] == pytest.approx(300) and all(low > 0) and all(high == 0)
    assert np.diff(stored) == pytest.approx((held + low)[1:], rel=1e-11)


def test_agrees_with_granular_heat():
    ls.write_packing()
    host = ls.Host("pypi")
    start = (
        "newton off\n" + ls.still() + "comm_modify vel yes\n"
        "fix own all property/atom temperature heatflow ghost yes\n"
        "variable first atom 300+100*(x>2)\nset group all temperature v_first\n"
        "pair_style granular\n"
        "pair_coeff * * hertz 1 0 tangential linear_nohistory 0 0 heat radius 3\n"
        "timestep 0.0005\n"
    )
    end = (
        "compute T all property/atom temperature\n" + ls.dump("end", 2000, "id c_T") + "run 2000\n"
    )
    host(start + "fix h all heat/flow constant 2\n" + end)
    theirs = ls.read_dump("end")[2000]
    host(start + "fix h all condnet/heat 2000 law hertz 3 capacity * 2\n" + end)
    assert np.mean(np.abs(theirs[:, 1] - 350) < 45) > 0.3, "heat has flowed"
    assert np.abs(ls.read_dump("end")[2000] - theirs).max() < 1e-3 * 100


def test_a_stored_restart_file_opens():
    shutil.copy(STORED / "2.0.0" / "heat.restart", ".")
    support.lammps(
        "read_restart heat.restart\nfix h all condnet/heat 2 capacity * 1 csv heat.csv\nrun 1\n"
        + ls.write_dump("end", "id f_h")
    )
    # Two spheres of mass 1, at 300 and 400, have been joined by a conductance of 1 for a time of 1.
    half = 50 * np.exp(-2)
    assert ls.read_dump("end")[4][:, 1] == pytest.approx([350 - half, 350 + half], abs=1e-4)
    assert support.read_csv("heat.csv")[0]["time"] == 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ("initial 300", "no heat capacity"),
        ("capacity 1 1 initial 300", "type 2 has no capacity"),
        ("capacity * 1", "no temperature yet"),
        ("capacity * 1 initial -5 radiation 0.8 length_unit 1", "kelvin"),
        ("capacity * 1 initial 1 hold nobody 2", "no group nobody"),
        ("capacity * 1 initial 1 source v_none", "no such variable"),
        ("capacity * 1 initial 1 boundary walls z 0 5", "need each other"),
    ],
)
def test_refusals(keywords, message):
    ls.write_packing()
    script = ls.still() + f"fix h all condnet/heat 1 {keywords}\nrun 1\n"
    assert message in ls.error_of(support.lammps(script, status=1))
