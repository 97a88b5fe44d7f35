"""`window auto` on aggregates and on other codes' beds."""

import pytest
import support


def mean_k(row):
    return (row["Kxx"] + row["Kyy"] + row["Kzz"]) / row["dim"]


@pytest.mark.parametrize("dim", [2, 3])
def test_an_aggregate_s_pores_are_part_of_its_bulk(dim):
    support.condnet("generate", "aggregate", "--n", 3000, "--dim", dim, "-o", "floc.dump")
    (auto,) = support.analyze("floc.dump")
    (paper,) = support.analyze("floc.dump", "--window", "histogram")
    assert 0.6**dim * paper["volume"] < auto["volume"] < paper["volume"]
    assert auto["solid_fraction"] == pytest.approx(paper["solid_fraction"], rel=0.15)
    assert auto["spans_x"] and auto["spans_y"]


def test_a_bed_with_ordered_walls():
    (row,) = support.analyze(support.shared_data("rn_FFSN1_05.dat"))
    assert 980 < mean_k(row) < 1070


def test_a_bed_of_very_unequal_spheres_in_a_tall_box():
    (row,) = support.analyze(support.shared_data("liggghts_cylinder_test.particles"))
    assert mean_k(row) == pytest.approx((41.826767 + 41.151528 + 43.153465) / 3, rel=0.05)
    assert row["window_zhi"] - row["window_zlo"] > 1.2
