"""Real files from other codes, against the values of a separate implementation."""

import pytest
import support


def windows(*bounds):
    return [
        word for axis, pair in zip("xyz", bounds, strict=True) for word in ("--window", axis, *pair)
    ]


def assert_tensor(row, name, expected):
    """Within the eight digits that are given."""
    assert support.tensor(row, name)[: len(expected)] == pytest.approx(
        expected, abs=1e-7 * max(expected)
    )


def analyze(name, *words, rounding=0):
    """The other implementation takes the numbers as they stand."""
    words = [*words, "--tol", 1e-9, "--rounding", rounding]
    (row,) = support.analyze(support.shared_data(name), *words)
    return row


CUT = ["--boundary", "cut"]
BED = "rn_FFSN1_05.dat"
BED_WINDOW = windows((-0.01, 0.01), (-0.01, 0.01), (0.003, 0.024))


def test_bed_in_a_window():
    row = analyze(BED, *BED_WINDOW, *CUT)
    assert (row["particles"], row["contacts"], row["sampled"]) == (20000, 53378, 10096)
    assert_tensor(row, "K", [1006.4545, 1006.1967, 1058.2123, -0.30253506, 7.4785754, -9.2312564])
    assert_tensor(
        row, "A", [1.8095396, 1.8054629, 1.9186742, -0.00041521592, 0.012843736, -0.013507593]
    )


def test_bed_under_the_linear_rule():
    row = analyze(BED, *BED_WINDOW, "--boundary", "linear")
    assert row["sampled"] == 11808
    assert_tensor(row, "K", [1111.0135, 1106.7962, 1172.2854, -0.4352184, 6.3956954, -10.229885])


def test_bed_under_the_hertz_law():
    row = analyze(BED, *BED_WINDOW, *CUT, "--law", "hertz", 2.55)
    assert [row["Kxx"], row["Kzz"]] == pytest.approx([0.054155558, 0.061823049], rel=1e-7)


def test_bed_between_plates_meets_the_published_value():
    words = "--law overlap 2.5533444 --bulk 0.71 --boundary plates z --window z 0.002 0.025"
    row = analyze(BED, *words.split(), "--section", 6.25e-4)
    assert row["Kzz"] == pytest.approx(0.0758443, rel=1e-6)
    assert row["Kzz"] == pytest.approx(0.076275, rel=0.01)


def test_bed_with_no_options():
    assert 980 < analyze(BED, rounding="auto")["K"] < 1070


def test_liggghts_bed():
    row = analyze("liggghts_cylinder_test.particles", *windows(*[(0.1, 0.4)] * 3), *CUT)
    assert (row["particles"], row["contacts"]) == (22410, 56836)
    assert_tensor(row, "K", [41.826767, 41.151528, 43.153465])


def test_yade_periodic_cell():
    row = analyze("yade_PeriSp_1000_0.68.txt")
    assert row["contacts"] == 1298
    assert_tensor(row, "K", [52.073886, 48.913833, 44.553923, 2.0904757, -1.0183307, -0.38354975])


def test_overlaps_below_the_digits_are_contacts():
    """1920 pairs are within 1e-7 of touching, 1981 within 3e-7, and only 2075 within 1e-6."""
    assert 1920 <= analyze("yade_PeriSp_1000_0.68.txt", rounding="auto")["contacts"] <= 1981


@pytest.mark.parametrize("words", [[], ["--scale-radii", 1.000809269]])
def test_packing_generation(words):
    row = analyze("packgen_packing.xyzd", "--gap", 1e-4, *words)
    assert row["contacts"] == 29753
    assert_tensor(row, "K", [1.1364615, 1.1468961, 1.1337354])


def test_finney_pack():
    words = ["--columns", "id,x,y,z", "--radius", 1, "--gap", 0.04, *windows(*[(-9, 9)] * 3)]
    row = analyze("FinneyPack4021.txt", *words, *CUT)
    assert row["contacts"] == 12625
    assert_tensor(row, "K", [0.65436484, 0.65301432, 0.69621812])
    run = support.condnet("analyze", support.shared_data("FinneyPack4021.txt"), status=1)
    assert "--columns" in run.stderr


def test_tilted_dump_without_z():
    row = analyze("lammps_2d_triclinic.atom", "--radius", 0.55)
    assert (row["contacts"], row["dim"]) == (7285, 2)
    assert row["z"] == pytest.approx(1.7785645, rel=1e-7)
    assert support.tensor(row, "K") == [0] * 6


def test_dump_with_new_columns_in_each_frame():
    path = support.shared_data("lammps_time_scaled_unwrapped.lammpstrj")
    counts = [row["particles"] for row in support.analyze(path, "--radius", 1)]
    assert (len(counts), min(counts), max(counts)) == (5, 854, 856)


def test_compressed_data_file():
    support.need_backend("libarchive")
    row = analyze("lammps_atom_style_sphere.data.gz")
    assert (row["particles"], row["dim"]) == (2708, 2)


def test_data_file_without_a_style():
    assert analyze("liggghts_spheres_positions.data")["particles"] == 10000


def test_empty_dump():
    row = analyze("liggghts_empty_particles0.dump")
    assert (row["particles"], support.tensor(row, "K")) == (0, [0] * 6)


def test_mercury():
    row = analyze("mercury_3d_Bottom.data")
    assert (row["particles"], row["contacts"]) == (4247, 35)
