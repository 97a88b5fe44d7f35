"""The number of ranks and the shape of their subdomains change nothing."""

from pathlib import Path

import lammps_support as ls
import pytest
import support

WINDOW = "window x 1.5 5.5 window y 1 6 window z 1 6"
PERIODIC = {
    "periodic": "law hertz 1 material 2 10",
    "cg": "solver cg",
    "klu": "solver klu",
    "cholmod": "solver cholmod",
    "wide": "law tunnel 1 0.5 gap 1.5",
}
OPEN = {
    "cut": WINDOW,
    "linear": f"boundary linear {WINDOW}",
    "plates": "boundary plates z window z 1 6 section 56",
    "auto": "solver cg",
    "histogram": "window histogram",
}


def fixes(cases, prefix):
    lines = [f"fix {n} all condnet 5 {words} csv {prefix}_{n}.csv\n" for n, words in cases.items()]
    return "".join(lines)


def script(periodic):
    """Slabs thinner than the gap; ranks with no atoms; tiles that move during a run."""
    drift = "comm_modify cutoff 2\nvelocity all set 4 4 4\nfix move all nve\nneigh_modify delay 0\n"
    return (
        "processors * 1 1\n"
        + ls.still(path="../tilted.data")
        + fixes(periodic, "slabs")
        + ls.dump("rows", 5, "id f_cg[*]")
        + "run 0\nclear\n"
        + ls.still("f f f", path="../square.data").replace(
            "read_data", "processors * 1 1\nread_data"
        )
        + "change_box all ortho x final 0 30\n"
        + fixes(OPEN, "empty")
        + "run 0\nclear\n"
        + ls.still(path="../square.data")
        + "change_box all ortho\ncomm_style tiled\n"
        + drift
        + "fix tiles all balance 5 0.9 rcb\n"
        + fixes({"cg": "solver cg", "cut": WINDOW}, "tiled")
        + "run 15\n"
    )


@pytest.fixture(scope="module")
def run_on(tmp_path_factory):
    """Runs the script on some ranks and returns its folder."""
    root = tmp_path_factory.mktemp("ranks")
    ls.write_packing(root / "tilted.data", cells=5, tilt=0.12)
    ls.write_packing(root / "square.data", cells=5)
    text = script(PERIODIC)

    def run(ranks):
        folder = root / str(ranks)
        if not folder.exists():
            folder.mkdir()
            support.lammps(text, ranks=ranks, cwd=folder)
        return folder

    return run


@pytest.mark.parametrize("ranks", [2, 3, 4, 8])
def test_same_results_as_on_one_rank(run_on, ranks):
    one, many = run_on(1), run_on(ranks)
    tables = sorted(one.glob("*.csv"))
    assert len(tables) >= len(PERIODIC) + len(OPEN) + 2
    for table in tables:
        expected = support.read_csv(table)
        assert expected[0]["Kzz"] > 0
        ls.assert_same_series(support.read_csv(many / table.name), expected)
    assert ls.read_dump(many / "rows")[0] == pytest.approx(ls.read_dump(one / "rows")[0], abs=1e-4)


def test_the_iterative_solver_agrees_with_a_direct_solver(run_on):
    (cg,) = support.read_csv(run_on(4) / "slabs_cg.csv")
    ls.assert_same_row(cg, support.read_csv(run_on(1) / "slabs_klu.csv")[0])


@pytest.mark.parametrize("ranks", [1, 2])
def test_the_threads_of_lammps_are_used_and_change_nothing(ranks):
    support.need_backend("openmp")
    ls.write_packing(cells=21)
    for threads in (1, 2):
        script = ls.still() + f"fix f all condnet 1 csv k{threads}.csv\nrun 0\n"
        support.lammps(script, ranks=ranks, env={"OMP_NUM_THREADS": threads})
    (one,), (two,) = support.read_csv("k1.csv"), support.read_csv("k2.csv")
    ls.assert_same_row(two, one)
    assert two["error"] != one["error"]  # another partition has another bound


def test_partitions_have_their_own_results_and_files():
    ls.write_packing()
    script = (
        "variable world world 1 2\n"
        + ls.still()
        + "fix f all condnet 1 law constant ${world} csv k${world}.csv\nrun 0\n"
    )
    support.lammps(script, "-partition", "1", "2", ranks=3)
    (first,), (second,) = support.read_csv("k1.csv"), support.read_csv("k2.csv")
    assert first["contacts"] == second["contacts"]
    assert first["Kxx"] == pytest.approx(2 * second["Kxx"], rel=ls.TOL) and first["Kxx"] > 0


def test_partitions_cannot_share_a_file():
    ls.write_packing()
    script = ls.still() + "fix f all condnet 1 csv k.csv\nshell sleep 20\n"
    support.lammps(script, "-partition", "2x1", ranks=2, status="failure")
    said = Path("screen.0").read_text() + Path("screen.1").read_text()
    assert "ERROR: fix f condnet" in said and "k.csv" in said


@ls.both_hosts
def test_a_bad_value_on_one_rank_ends_all_with_one_message(host):
    ls.write_packing()
    script = (
        ls.still()
        + "variable k atom 1-2*(id==200)*(step>=3)\nfix f all condnet 1 material v_k\nrun 5\n"
    )
    message = ls.error_of(host(script, ranks=3, status=1, timeout=60))
    assert "fix f condnet: step 3" in message and "200" in message
