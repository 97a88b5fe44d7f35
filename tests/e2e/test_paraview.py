"""The states and condnet view, in real ParaView under Xvfb."""

import importlib
import json
import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
import support
from vtk_files import above_legend, read_picture, view

STATES = support.SOURCE / "paraview_states"
NAMES = ("potential", "current", "backbone", "branches", "tensors", "overview", "grid", "heat")


def make_output(prefix, dim, unit, ranks=None):
    """Steps 0, 50 and 100, of 5, 200 and 400 particles; only the last percolates."""
    side = 15 if dim == 2 else 7
    for step, count in ((0, 5), (50, 200 if dim == 2 else 100), (100, 400)):
        positions = unit * np.random.default_rng(step).uniform(0, side, (count, dim))
        box = [unit * side] * dim
        support.write_dump("in.dump", positions, unit / 2, box, step=step, append=step > 0)
    return support.analyze("in.dump", "--vtk", prefix, ranks=ranks)


def pvbatch(*words):
    screen = "--server-args=-screen 0 1280x1024x24 -noreset"
    command = (support.need_program("xvfb-run"), "-a", screen, support.need_program("pvbatch"))
    done = support.run(*command, "--no-mpi", "--dr", *words, env={"PYTHONDONTWRITEBYTECODE": 1})
    assert not re.search("ERR|Error", done.stdout + done.stderr), done.stdout + done.stderr


def coloured(picture):
    """The share of the pixels that are not white, grey or black."""
    return (np.ptp(picture, axis=2) > 50).mean()


@pytest.mark.parametrize("name", NAMES)
def test_a_state_has_no_absolute_path_no_number_format_and_the_present_filters(name):
    state = ElementTree.parse(STATES / f"{name}.pvsm")
    assert not [e for e in state.iter("Element") if e.get("value").startswith("/")]
    formats = state.iterfind(".//Property/Element")
    assert not [e for e in formats if re.match(r"%[-#\d.]*[efg]|\{:", e.get("value"))]
    files = [e.get("value") for e in state.iterfind(".//Property[@name='FileName']/Element")]
    assert files and all(re.fullmatch(r"net_\w+\.pvd", file) for file in files)

    scripts = [e.get("value") for e in state.iterfind(".//Property[@name='Script']/Element")]
    texts = [path.read_text() for path in (STATES / "filters").glob("*.py")]
    texts = [re.sub(r"^from points import .*\n", "", text, flags=re.M) for text in texts]
    stale = [script for script in scripts if sum(text in script for text in texts) != 2]
    assert scripts and not stale, f"build it again: pvbatch {name}.py PREFIX"


def test_each_state_opens_by_hand_on_other_output():
    rows = {"nano": make_output("nano", 2, 1e-9), "kilo": make_output("kilo", 3, 1e3, ranks=2)}
    cases = [("potential", "nano"), ("current", "kilo"), ("backbone", "kilo"), ("tensors", "nano")]
    words = [x for name, prefix in cases for x in (STATES / f"{name}.pvsm", Path(prefix).resolve())]
    pvbatch(Path(__file__).with_name("paraview_probe.py"), *words)

    for number, (name, prefix) in enumerate(cases):
        facts = json.loads(Path(f"{number}.json").read_text())
        assert facts["time"] == 100
        if name == "current":
            assert facts["contacts"][1] == rows[prefix][-1]["contacts"] < facts["tubes"][1]
        elif name == "tensors":
            assert facts["history"][2] == 3 and facts["K"][0] > 0
        else:
            assert facts["particles"][0] == facts["spheres"][0] == 400
        assert coloured(above_legend(read_picture(f"{number}.png"))) > 0.03, name


def test_view_draws_the_last_step_of_an_odd_name_from_a_moved_installation():
    shutil.copytree(STATES, "moved here/share/condnet/paraview_states")
    Path("moved here/bin").mkdir()
    program = shutil.copy(support.CONDNET, "moved here/bin")
    prefix = "a \"b\" 'c' <&> $HOME é/net"
    make_output(prefix, 2, 1e-9, ranks=2)
    done = view(prefix, "-o", f"{prefix}.png", "--size", "900x400", program=program)
    assert done.stdout == done.stderr == ""
    picture = read_picture(f"{prefix}.png")
    assert picture.shape == (400, 900, 3)
    # No current flows before the last step, and then there would be no colour in the middle.
    assert min(coloured(panel) for panel in np.hsplit(above_legend(picture), 3)) > 0.05
    left, right = np.hsplit(above_legend(picture)[:, :300], 2)
    assert left[:, :, 1].mean() > right[:, :, 1].mean() + 20, "the potential falls along x"


def test_view_saves_a_state_at_a_chosen_step():
    make_output("net", 3, 1e3)
    view("net_contacts.pvd", "--state", "tensors", "--step", "50", "-o", "mine.pvsm")
    state = ElementTree.parse("mine.pvsm")
    assert {e.get("value") for e in state.iterfind(".//*[@name='ViewTime']/Element")} == {"50"}
    file = state.find(".//Property[@name='FileName']/Element").get("value")
    assert file == str(Path("net_tensors.pvd").resolve())
    assert "no step 7" in view("net", "--step", "7", "-o", "no.png", status=1).stderr
    assert not list(Path().glob("no.*"))


@pytest.mark.parametrize("name", ["overview", "tensors"])
def test_the_scripts_build_the_states(name):
    make_output("sample", 3, 1)
    pvbatch(STATES / f"{name}.py", "sample", "built.pvsm")

    def outline(path):
        state = ElementTree.parse(path)
        names = sorted(e.get("name") for e in state.iterfind(".//*[@name='sources']/Item"))
        return names, sorted(e.get("value") for e in state.iterfind(".//*[@name='Script']/Element"))

    assert outline("built.pvsm") == outline(STATES / f"{name}.pvsm")
    assert "sample_" not in Path("built.pvsm").read_text()


def test_roles_tell_dead_ends_from_floating_clusters(monkeypatch):
    pytest.importorskip("vtkmodules.vtkCommonCore")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.syspath_prepend(STATES / "filters")
    cluster, backbone = np.array([1, 1, 3, 3, -1]), np.array([1, 0, 0, 0, 0]) > 0
    assert importlib.import_module("spheres").roles(cluster, backbone).tolist() == [3, 2, 1, 1, 0]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("absent", 1, "absent_particles.pvd"),
        ("net other", 2, "one PREFIX"),
        ("net -o a.jpg", 2, ".png"),
        ("net --step soon", 2, "whole number"),
        ("net --size 10x10 -o a.png", 2, "WIDTHxHEIGHT"),
        ("net -o net_tensors.pvd/a.png", 1, "Not a directory"),
        ("net", 1, "no display"),
    ],
)
def test_bad_requests(words, status, message):
    for series in ("particles", "contacts", "tensors"):
        Path(f"net_{series}.pvd").touch()
    assert message in view(*words.split(), status=status).stderr


def test_without_paraview_view_says_what_to_install():
    make_output("net", 2, 1)
    done = support.condnet("view", "net", "-o", "a.png", env={"PATH": Path.cwd()}, status=1)
    assert "python3-paraview" in done.stderr
