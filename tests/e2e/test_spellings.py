"""Every command reads its keywords alike: --name=value, and '-' or '_' in a name."""

import re
import shutil
from pathlib import Path

import pytest
import support

CUBE = [(x + 0.5, y + 0.5, z + 0.5) for x in range(3) for y in range(3) for z in range(3)]
RUNS = [
    "analyze c.dump --law hertz 2 --field -1 0 0 --scale-radii 1.1 --type_radius 1 0.52"
    " --columns radius=radius --on_error warn --threads 1 --csv -",
    "electrode c.dump --conductivity 10 --length-unit 1e-6 --type_radius 1 0.55 --output -",
    "generate dense --n 50 --shear -0.1 --periodic no --output -",
    "generate aggregate --n 20 --B 1 0 0 2 --output -",
    "study --dense 2 --aggregate 0 --dense-n 64 --noise 0.1 --figures none --output s",
    "series k.csv --steps -1:20 --columns Kxx,z",
]


def attached(line):
    return re.sub(r"(--[\w-]+) ", r"\1=", line)


def swapped(line):
    return re.sub(r"(?<=--)[\w-]+", lambda name: name[0].translate(str.maketrans("-_", "_-")), line)


def output(line):
    shutil.rmtree("s", ignore_errors=True)
    return support.condnet(*line.split()).stdout


def refusal(line, status=2):
    return support.condnet(*line.split(), status=status).stderr


@pytest.fixture(autouse=True)
def inputs(_in_scratch_folder):
    support.write_dump("c.dump", CUBE, 0.52, [3, 3, 3])


@pytest.mark.parametrize("line", RUNS, ids=lambda line: "-".join(line.split()[:2]))
def test_each_spelling_gives_the_same(line):
    support.condnet("analyze", "c.dump", "--csv", "k.csv")
    expected = output(line)
    assert expected
    for spelling in {attached(line), swapped(line), attached(swapped(line))} - {line}:
        assert output(spelling) == expected, spelling


@pytest.mark.parametrize("spell", [str, attached])
def test_view_takes_each_spelling(spell):
    line = "view net --state current --step -5 --size 300x200 --output a.png"
    assert "net_particles.pvd" in refusal(spell(line), status=1)
    assert "not '30x20'" in refusal(spell("view net --size 30x20"))


def test_an_attached_value_may_look_like_an_option():
    support.condnet("analyze", "c.dump", "--csv=--k.csv")
    assert Path("--k.csv").exists()
    assert "PATH is missing" in refusal("analyze c.dump --csv --k.csv")
    assert "not ''" in refusal("analyze c.dump --gap= 1")
    assert "--json takes no value" in refusal("analyze --json=c.dump")
    assert "--help" in refusal("analyze -- --help", status=1)


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("analyze c.dump --scale_radi=2", "scale-radii"),
        ("analyze c.dump --thraeds 2", "threads"),
        ("electrode c.dump --windw box", "window"),
        ("electrode c.dump --perodic xy", "periodic"),
        ("generate dense --ouput p.dump", "output"),
        ("generate dense seed 1", "seed"),
        ("study --brownain 1", "brownian"),
        ("series k.csv --lable a", "label"),
        ("view net --sise 300x200", "size"),
    ],
)
def test_a_slip_names_the_nearest_keyword_alone(line, meant):
    assert refusal(line).endswith(f"did you mean '--{meant}'?\n")


def test_a_word_like_no_keyword_points_to_the_help():
    assert refusal("analyze --nonsense").endswith("'condnet analyze --help' lists them\n")
