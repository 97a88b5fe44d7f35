"""condnet voxels, against a test of every voxel's centre in every periodic image."""

import itertools
import os
from pathlib import Path

import numpy as np
import pytest
import support
from scipy.spatial.transform import Rotation
from vtk_files import read_image

COLUMNS = "id type x y z shapex shapey shapez quatw quati quatj quatk"


def voxels(*words, **options):
    return support.condnet("voxels", *words, **options)


def write_shapes(kind, cell, count=12):
    """Random shapes that overlap. Returns a test of offsets, the centres and the types."""
    rng = np.random.default_rng(3)
    dim = len(cell)
    centres = rng.random((count, dim)) @ cell
    turns = Rotation.from_rotvec(rng.normal(size=(count, 3)) * [dim == 3, dim == 3, 1])
    half = np.array({"sphere": [1, 1, 1], "ellipsoid": [1.5, 1, 0.5], "fibre": [2, 0.5, 0.5]}[kind])
    half = half / 2
    types = 1 + np.arange(count) % 3
    full = np.eye(3)
    full[:dim, :dim] = cell
    xy, xz, yz = full[1, 0], full[2, 0], full[2, 1]
    with open("in.dump", "w") as file:
        file.write(f"ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n{count}\n")
        file.write(f"ITEM: BOX BOUNDS xy xz yz pp pp pp\n0 {full[0, 0] + xy + xz} {xy}\n")
        file.write(f"0 {full[1, 1] + yz} {xz}\n0 {full[2, 2]} {yz}\nITEM: ATOMS {COLUMNS}\n")
        for i, (centre, turn) in enumerate(zip(centres, turns.as_quat(), strict=True)):
            print(i + 1, types[i], *[*centre, 0][:3], *2 * half, *np.roll(turn, 1), file=file)

    def holds(i, offsets):
        own = offsets @ turns[i].as_matrix()[:dim, :dim]
        if kind == "fibre":
            own[:, 0] = np.maximum(abs(own[:, 0]) - (half[0] - half[1]), 0)
        return ((own / (half[1] if kind == "fibre" else half[:dim])) ** 2).sum(axis=1) < 1

    return holds, centres, types


@pytest.mark.parametrize("kind", ["sphere", "ellipsoid", "fibre"])
@pytest.mark.parametrize(
    "cell",
    [[[2, 0], [0, 5.5]], [[4, 0], [1.3, 3]], [[2.5, 0, 0], [0.8, 2, 0], [0.3, 0.55, 1.5]]],
    ids=["2D", "tilted 2D", "tilted 3D"],
)
def test_each_voxel_has_the_type_of_a_particle_at_its_centre(kind, cell):
    cell, dim = np.array(cell, float), len(cell)
    holds, centres, types = write_shapes(kind, cell)
    words = ("--shape", "*", kind, "--dim", dim, "--window", "box", "--resolution", 5)
    radius = ("--radius", 0.5) if kind == "sphere" else ()
    voxels("in.dump", *words, *radius, "--trust", "radii", "-o", "a.vti")
    image = read_image("a.vti")
    points = image["centres"].reshape(-1, 3)[:, :dim]
    points = (points @ np.linalg.inv(cell)) % 1 @ cell
    covers = np.zeros((len(points), 4), bool)
    for i, periods in itertools.product(range(len(types)), np.ndindex(*[3] * dim)):
        covers[:, types[i]] |= holds(i, points - centres[i] - (np.array(periods) - 1) @ cell)
    covers[:, 0] = ~covers.any(axis=1)
    assert covers[np.arange(len(points)), image["phase"].ravel()].all()
    assert set(image["phase"].ravel()) == {0, 1, 2, 3}
    steps = image["steps"][:dim, :dim]
    assert np.linalg.det(steps) * len(points) == pytest.approx(np.linalg.det(cell))
    assert np.ptp(np.linalg.norm(steps, axis=1)) < 0.03 * np.linalg.norm(steps[0])


def one_sphere(kind=7):
    """The point at another z makes the file 3D."""
    places = [[0.5, 1, 2.5], [1, 1, 3.5]]
    return support.write_dump("in.dump", places, [0.5, 1e-9], [2, 3, 4], types=[kind, 1])


@pytest.mark.parametrize(("kind", "bytes_each"), [(7, 1), (300, 2), (70000, 4)])
def test_the_three_formats_hold_one_array_with_z_first(kind, bytes_each):
    support.need_backend("tiff")
    pillow = pytest.importorskip("PIL.ImageSequence")
    one_sphere(kind)
    for name in ("a.npy", "a.TIF", "a.vti"):
        report = voxels("in.dump", "--window", "box", "--resolution", 10, "-o", name).stdout
    array = np.load("a.npy")
    assert (array.shape, array.dtype) == ((40, 30, 20), f"u{bytes_each}")
    assert np.argwhere(array == kind).mean(axis=0) + 0.5 == pytest.approx([25, 10, 5])
    assert "20 voxels of 0.1, periodic" in report and f"{(array == 0).mean():.5f}" in report
    with pytest.importorskip("PIL.Image").open("a.TIF") as stack:
        assert np.array_equal([np.array(page) for page in pillow.Iterator(stack)], array)
    assert np.array_equal(read_image("a.vti")["phase"], array)


def test_overlapping_discs_meet_at_their_radical_axis_and_type_0_is_no_pore():
    support.write_dump("in.dump", [[1, 1], [1.9, 1]], [0.8, 0.5], [3, 2], types=[0, 1])
    report = voxels("in.dump", "--window", "box", "--resolution", 100, "-o", "a.npy").stdout
    assert "type + 1" in report
    row = np.load("a.npy")[100]
    axis = 1 + (0.9**2 + 0.8**2 - 0.5**2) / (2 * 0.9)
    assert np.array_equal(
        row, np.array([0, 1, 2, 0])[np.digitize(np.arange(0.005, 3, 0.01), [0.2, axis, 2.4])]
    )


@pytest.mark.parametrize("periodic", ["x", "y", "xy"])
def test_a_bed_is_drawn_in_the_window_that_analyze_measures(periodic):
    places = np.array(list(np.ndindex(30, 30))) + 0.5
    box = [30, 60] if periodic == "xy" else [30, 30]
    support.write_dump("in.dump", places, 0.51, box, periodic=periodic)
    (row,) = support.analyze("in.dump")
    voxels("in.dump", "--resolution", 10, "-o", "a.vti")
    image = read_image("a.vti")
    size = np.linalg.norm(image["steps"], axis=1) * image["phase"].shape[::-1]
    assert size[0] * size[1] == pytest.approx(row["volume"]) and row["volume"] < 900
    offsets = image["centres"][..., :2] % 1 - 0.5
    assert np.array_equal(image["phase"], (offsets**2).sum(axis=-1) < 0.51**2)


def test_threads_change_nothing():
    rng = np.random.default_rng(1)
    places, types = 150 * rng.random((17000, 2)), rng.integers(1, 4, 17000)
    support.write_dump("in.dump", places, 0.5, [150, 150], types=types)
    for threads in (1, 2):
        words = ("--resolution", 3.1, "--threads", threads, "-o", f"{threads}.npy")
        voxels("in.dump", *words, env={"OMP_NUM_THREADS": None})
    assert Path("1.npy").read_bytes() == Path("2.npy").read_bytes()


@pytest.mark.parametrize("name", ["a.npy", "a.vti", "a.tif"])
def test_nothing_is_lost(name):
    if name == "a.tif":
        support.need_backend("tiff")
    one_sphere()
    words = ("in.dump", "--window", "box", "-o", name)
    Path(name).write_text("notes")
    assert "will not write over" in voxels(*words, status=1).stderr
    Path(name).unlink()
    voxels(*words, "--resolution", 4)
    first = Path(name).read_bytes()
    assert "cannot write" in voxels(*words, status=1, **support.full_disk(9000)).stderr
    assert Path(name).read_bytes() == first and sorted(os.listdir()) == [name, "in.dump"]
    assert "set aside" in voxels(*words, "--resolution", 5).stderr
    assert Path(f"{name}.old.1").read_bytes() == first


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("in.dump", 2, "name the image"),
        ("-o a.npy", 2, "condnet voxels FILE"),
        ("in.dump -o a.png", 2, "must end in"),
        ("in.dump -o link.npy", 2, "over the input"),
        ("in.dump -o a.npy --resolution 0", 2, "resolution"),
        ("in.dump -o a.npy --window box --resolution 1e5", 1, "2.4e+16 voxels"),
        ("in.dump -o a.npy --window box --resolution 1e100", 1, "would fit"),
        ("in.dump -o a.npy --window z 0 1", 1, "nothing to draw"),
    ],
)
def test_bad_requests(words, status, message):
    Path("link.npy").symlink_to(one_sphere())
    assert message in voxels(*words.split(), status=status).stderr
    assert sorted(os.listdir()) == ["in.dump", "link.npy"]
