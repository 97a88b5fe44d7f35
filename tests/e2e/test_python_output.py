"""Python's outputs destroy nothing."""

from pathlib import Path

import numpy as np
import pytest
import support
from python_support import condnet
from test_output import assert_steps, record

LATTICE = np.indices((3, 3, 3)).reshape(3, -1).T
CUBE = {"cell": 3, "periodic": True}


def test_a_loop_adds_to_its_own_series_and_sets_another_aside():
    record([0, 10])
    files = {"csv": "k.csv", "vtk": "net"}
    with pytest.warns(condnet.CondnetWarning, match="k.csv.old.1.*net.old.1") as told:
        for resistance in range(1, 41):
            condnet.evaluate(LATTICE, 0.55, law=("constant", resistance), **CUBE, **files)
    assert len(told) == 1
    assert_steps([0] * 40, list(range(40)))
    assert [row["K"] for row in support.read_csv("k.csv")] == pytest.approx(1 / np.arange(1, 41))

    record([5], "--append", "no")  # another process, in the very same files
    with pytest.warns(condnet.CondnetWarning, match="k.csv.old.2"):
        condnet.evaluate(LATTICE, 0.55, step=6, **CUBE, **files)
    assert_steps([6])


def test_a_table_has_the_rows_of_its_own_frames():
    frames = [condnet.Frame(LATTICE, 0.55, step=step, **CUBE) for step in (0, 10)]
    for _ in range(2):
        assert condnet.series(frames, csv="k.csv").step.tolist() == [0, 10]
    assert len(support.read_csv("k.csv")) == 4


def test_a_file_of_another_kind_is_refused():
    Path("p.csv").write_text("x,y\n1,2\n")
    with pytest.raises(ValueError, match="will not write over"):
        condnet.evaluate(LATTICE, 0.55, csv="p.csv", **CUBE)
    with pytest.raises(ValueError, match="will not write over"):
        condnet.electrode(LATTICE, 0.55, conductivity=1, length_unit=1, output="p.csv", **CUBE)
    assert Path("p.csv").read_text() == "x,y\n1,2\n"


def test_earlier_values_of_an_electrode_are_set_aside():
    keywords = {"length_unit": 1e-6, "output": "e.json", **CUBE}
    condnet.electrode(LATTICE, 0.55, conductivity=1, **keywords)
    earlier = Path("e.json").read_text()
    with pytest.warns(condnet.CondnetWarning, match="e.json.old.1"):
        condnet.electrode(LATTICE, 0.55, conductivity=2, **keywords)
    assert Path("e.json.old.1").read_text() == earlier != Path("e.json").read_text()
