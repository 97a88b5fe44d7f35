"""The Python package under bad input, and the lifetimes of its arrays and objects."""

import copy
import gc
import pickle
import sys
import threading
import time
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import support
from numpy.testing import assert_allclose, assert_array_equal
from python_support import condnet

pytestmark = pytest.mark.filterwarnings("error::condnet.CondnetWarning")

LATTICE = np.indices((3, 3, 3)).reshape(3, -1).T + 0.5
GOOD = {"particles": LATTICE, "radii": 0.5, "cell": 3, "periodic": True}
ENDLESS = []
ENDLESS.append(ENDLESS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"particles": LATTICE.T},
            r"positions must have the shape \(n, 3\) or \(n, 2\), not \(3, 27",
        ),
        ({"particles": None}, "positions must hold real numbers"),
        ({"particles": "run.dump"}, "positions must hold real numbers"),
        ({"particles": LATTICE + 0j}, "not complex128"),
        ({"particles": [(1, 2, 3), (1, 2)], "radii": None}, "positions is not an array of numbers"),
        ({"particles": LATTICE * np.nan}, "finite"),
        ({"particles": np.ma.masked_less(LATTICE, 1)}, "masked"),
        ({"particles": LATTICE[:, :2], "dim": 3}, r"positions must have the shape \(27, 3\)"),
        ({"radii": [0.5] * 26}, r"radii must have the shape \(27,\), not \(26,\)"),
        ({"radii": -1}, "radius"),
        ({"radii": None}, "radius"),
        ({"cell": np.eye(3, 4)}, "cell must have the shape"),
        ({"cell": np.zeros((3, 3))}, "box"),
        ({"cell": None}, "periodic needs a cell"),
        ({"periodic": "xw"}, "periodic must be some of 'xyz'"),
        ({"periodic": (1, 2, 0)}, "True or False, not 2"),
        ({"dim": 4}, "dim must be 2 or 3"),
        ({"ids": 1}, "id"),
        ({"ids": np.arange(27) + 0.5}, "whole numbers that fit int64, not 0.5"),
        ({"ids": np.arange(27, dtype=np.uint64) + np.uint64(2**63)}, "fit int64"),
        ({"types": 2**32 + 1}, "fit int32"),
        ({"step": 2**70}, "step must hold real numbers"),
        ({"pairs": [(1, 99)]}, "99"),
        ({"pairs": [(1, 2)], "pair_conductances": [1, 2]}, "pair_conductances must have the shape"),
        ({"bond_types": [1]}, "bond_types needs bonds"),
        ({"quaternions": LATTICE}, r"shape \(27, 4\)"),
        ({"law": ("hertz", -1)}, "K must be a positive number"),
        ({"law": "hertz"}, "K is missing"),
        ({"law": "herz 1"}, "hertz"),
        ({"lwa": 1}, "unknown keyword 'lwa'"),
        ({"gap": (1, 2)}, "'gap 1' is complete, and '2' is left over"),
        ({"gap": object()}, "gap: <object"),
        ({"gap": ENDLESS}, "is not a number"),
        ({"csv": "a\0b"}, "null character"),
        ({"peratom": "no"}, "only in LAMMPS"),
        ({"threads": 0}, "threads must be at least 1"),
        ({"material": "v_s"}, "give variables={'s': ...}"),
        ({"material": "v_s", "variables": {"s": [1]}}, r"variables\['s'\] must have the shape"),
        ({"bodies": "molecule"}, "molecule"),
    ],
    ids=lambda value: "-".join(value) if isinstance(value, dict) else "",
)
def test_bad_input_is_a_value_error(change, message):
    with pytest.raises(ValueError, match=message):
        condnet.evaluate(**{**GOOD, **change})


def test_other_calls_refuse_bad_input():
    for call, message in (
        (lambda: condnet.generate("loose"), "dense"),
        (lambda: condnet.generate("dense", n=1), "N must be"),
        (lambda: condnet.read([]), "file"),
        (lambda: condnet.read("a", colums="x"), "columns"),
        (lambda: condnet.series([]), "no frames"),
        (lambda: condnet.series(["a.dump"]), "read"),
        (lambda: condnet.series([], csv="-"), "must be a file"),
        (lambda: condnet.register(None), "lammps.lammps()"),
        (lambda: condnet.Evaluator()(**GOOD, law="hertz 1"), "keywords go to Evaluator"),
    ):
        with pytest.raises(ValueError, match=message):
            call()


def test_files_fail_as_files_do():
    with pytest.raises(FileNotFoundError, match="absent.dump"):
        condnet.read("absent.dump")
    with pytest.raises(OSError, match="dev/null/k.csv"):
        condnet.evaluate(**GOOD, csv="/dev/null/k.csv")
    text = support.write_dump("a.dump", LATTICE, 0.5, [3] * 3).read_text()
    Path("bad.dump").write_text(text + text.replace("1.5 1.5 1.5", "1.5 x 1.5"))
    frames = condnet.read("bad.dump")
    assert len(next(frames)) == 27
    with pytest.raises(ValueError, match="bad.dump: line 59"):
        next(frames)
    Path("cut.dump").write_text(text + text[:-100])
    with pytest.warns(condnet.CondnetWarning, match="cut.dump"):
        assert len(list(condnet.read("cut.dump"))) == 1


def test_an_output_never_replaces_an_input():
    texts = [support.write_dump(name, LATTICE, 0.5, [3] * 3).read_text() for name in ("a1", "a2")]
    for paths in (["a1", "a2"], "a?"):
        with pytest.raises(ValueError, match="will not write over .*a2'"):
            condnet.series(condnet.read(paths), csv="a2")
    assert [Path(name).read_text() for name in ("a1", "a2")] == texts


def test_doubts_are_warnings_at_the_callers_line():
    with pytest.warns(condnet.CondnetWarning, match="gap") as caught:
        r = condnet.evaluate(**{**GOOD, "radii": 0.4999})
    assert [warning.filename for warning in caught] == [__file__]
    assert r.warnings == ((condnet.WarningKind.NEAR_MISSES, str(caught[0].message)),)
    with pytest.warns(condnet.CondnetWarning, match="no particles"):
        assert len(condnet.evaluate([], [], cell=1, periodic=True).contacts) == 0


def test_a_series_warns_at_first_sight_and_at_its_end():
    with pytest.warns(condnet.CondnetWarning) as caught, condnet.Evaluator() as evaluator:
        for step in range(3):
            assert evaluator(**{**GOOD, "radii": 0.4999}, step=step).warnings
    assert len(caught) == 2 and "3 of 3" in str(caught[1].message)
    with pytest.raises(ValueError, match="closed"):
        evaluator(**GOOD)


def test_an_evaluator_outlives_a_failure():
    bad = {**GOOD, "radii": np.nan}
    evaluator = condnet.Evaluator()
    with pytest.raises(ValueError, match="radius"):
        evaluator(**bad)
    assert evaluator(**GOOD).scalar == pytest.approx(1)
    with pytest.warns(condnet.CondnetWarning, match="radius"):
        r = condnet.evaluate(**bad, on_error="warn", csv="k.csv")
    assert np.isnan(r.K).all() and np.isnan(support.read_csv("k.csv")[0]["K"]) and "nan" in repr(r)
    with pytest.raises(RuntimeError, match="failed"):
        _ = r.particles


def test_a_frame_is_checked_when_it_is_used():
    frame = condnet.Frame(LATTICE, np.full(27, 0.5))
    frame.radii = frame.radii[:3]
    with pytest.raises(ValueError, match="radii must have the shape"):
        condnet.evaluate(frame)


@pytest.mark.parametrize("keywords", [{}, {"bodies": "molecule"}, {"axial": "resistance 1"}])
def test_a_result_reads_no_input_after_its_call(keywords):
    def arrays(spoil):
        frame = condnet.generate("dense", n=100)
        frame.ids, frame.types = np.arange(100) + 5, np.ones(100, np.int32)
        frame.molecules, frame.lengths = (
            np.arange(100) // 99,
            np.full(100, 0.1 * ("axial" in keywords)),
        )
        frame.axes = np.ones((100, 2))
        r = condnet.evaluate(frame, law=("hertz", 1), **keywords)
        for array in vars(frame).values() if spoil else ():
            if isinstance(array, np.ndarray):
                array.fill(-1)
        del frame
        gc.collect()
        return [*vars(r.particles).values(), *vars(r.contacts).values()]

    for spoilt, kept in zip(arrays(True), arrays(False), strict=True):
        assert_array_equal(spoilt, kept)


def test_arrays_are_never_those_of_another_frame():
    evaluator = condnet.Evaluator()
    used = evaluator(**GOOD)
    potential = used.particles.potential.copy()
    unused = evaluator(**GOOD, scales=2)
    evaluator(LATTICE[:9], 0.5, cell=3, periodic=True)
    assert_array_equal(used.particles.potential, potential)
    for late in (unused, pickle.loads(pickle.dumps(unused))):
        with pytest.raises(RuntimeError, match="gone on"):
            _ = late.contacts
    keeper = condnet.Evaluator(detail=True)
    results = [keeper(**GOOD, scales=scale) for scale in (1, 2)]
    assert [r.contacts.conductance.max() for r in results] == [1, 2]
    with pytest.raises(TypeError):
        copy.deepcopy(keeper)


def test_a_result_holds_its_evaluator_only_until_the_arrays_are_out():
    evaluator = condnet.Evaluator()
    r, handle = evaluator(**GOOD), weakref.ref(evaluator._evaluator)
    del evaluator
    held = handle() is not None
    assert held and len(r.contacts) == 81 and handle() is None


def test_frames_outlive_their_reader():
    for step in range(2):
        support.write_dump("a.dump", LATTICE + step, 0.5, [3] * 3, step=step, append=True)
    frames = list(condnet.read("a.dump"))
    gc.collect()
    assert_array_equal([frame.positions for frame in frames], [LATTICE, LATTICE + 1])


def test_threads_may_share_an_evaluator():
    evaluator = condnet.Evaluator(detail=True)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda scale: evaluator(**GOOD, scales=scale), range(1, 41)))
    assert_allclose([r.scalar for r in results], range(1, 41))
    assert_allclose([r.contacts.conductance[0] for r in results], range(1, 41))


def test_the_gil_is_released_while_it_solves():
    frame, seen = condnet.generate("dense", n=2000), threading.Event()
    step = condnet._library.c.condnet_evaluator_step

    def work():
        for _ in range(500):
            if not seen.is_set():
                condnet.evaluate(frame)

    interval, worker = sys.getswitchinterval(), threading.Thread(target=work)
    sys.setswitchinterval(1000)  # so that this thread runs only where the other lets go
    try:
        worker.start()
        while worker.is_alive():
            place = sys._current_frames().get(worker.ident)
            if place and place.f_locals.get("function") is step:
                seen.set()
            time.sleep(0.001)
    finally:
        sys.setswitchinterval(interval)
    assert seen.is_set()


def test_a_warning_that_raises_leaves_the_evaluator_usable():
    evaluator = condnet.Evaluator()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(condnet.CondnetWarning):
            evaluator(**{**GOOD, "radii": 0.4999})
    assert evaluator(**GOOD).scalar == pytest.approx(1)
