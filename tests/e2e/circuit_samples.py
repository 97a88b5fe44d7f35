"""Seeded systems with types, molecules and bonds, and the keywords that go with them."""

import functools
from pathlib import Path

import numpy as np
from reference_circuits import Model, System, nearest

BOUNDARIES = ("periodic", "window", "walls", "electrodes")


def random_system(rng, dim, tilted, open_axis, count=120):
    """Chains of 1 to 6 beads, one so long that it meets its own image, and loose spheres."""
    side = (count / (1.15 if dim == 2 else 0.85)) ** (1 / dim)
    cell = np.diag(side * rng.uniform(0.9, 1.1, dim))
    wrapping = [k for k in range(dim) if k != open_axis]
    for k in wrapping if tilted else ():
        for below in set(wrapping) & set(range(k)):
            cell[k, below] = rng.uniform(-0.45, 0.45) * cell[below, below]
    position, molecule, bonds = [], [], []
    while len(position) < count:
        is_long = not position
        length = int(cell[wrapping[0], wrapping[0]] / 0.6) + 1 if is_long else rng.integers(1, 7)
        name = len(position) + 1 if is_long or rng.random() < 0.7 else 0
        at = rng.uniform(0.45 if is_long else 0, 0.55 if is_long else 1, dim) @ cell
        at += (rng.integers(-2, 3, dim) * np.isin(range(dim), wrapping)) @ cell
        for bead in range(length):
            if bead:
                bonds.append((rng.integers(1, 4), len(position) - 1, len(position)))
            position.append(at)
            molecule.append(name)
            step = rng.normal(size=dim)
            step *= rng.uniform(0.6, 1.3) / np.linalg.norm(step)
            at = at + (0.6 * np.eye(dim)[wrapping[0]] + step / 50 if is_long else step)
    count = len(position)
    system = System(
        np.array(position),
        rng.uniform(0.42, 0.62, count),
        rng.permutation(1 + np.arange(count) % 3),
        np.array(molecule),
        None,
        cell,
        "".join("xyz"[k] for k in wrapping),
    )
    for i, j in close_pairs(system, 1.3):
        if rng.random() < 0.08:
            bonds += [(rng.integers(1, 4), j, i)] * rng.integers(1, 3)
    system.bonds = np.array(bonds)
    return system


def close_pairs(system, distance):
    pairs = nearest(system, *np.triu_indices(len(system.radius), 1))
    close = np.linalg.norm(pairs.vector, axis=1) < distance
    return np.column_stack([pairs.first[close], pairs.second[close]])


def between_particles(along, share):
    """The middle of the widest gap near that quantile, which small moves do not close."""
    near = np.sort(along)[int(share * len(along)) - 5 :][:10]
    widest = np.diff(near).argmax()
    return float(near[widest] + near[widest + 1]) / 2


def choose_boundary(rng, system, boundary, axis, model):
    """Sets it in the model, and returns its keywords."""
    if boundary == "periodic":
        return ""
    name, length = "xyz"[axis], system.cell[axis, axis]
    lo, hi = (float(x * length) for x in (rng.uniform(0.05, 0.15), rng.uniform(0.85, 0.95)))
    if boundary == "window":
        model.window = {axis: (lo, hi)}
        return f"--boundary cut --window {name} {lo!r} {hi!r}"
    if boundary == "walls":
        model.walls = (axis, lo, hi)
        return f"--boundary walls {name} {lo!r} {hi!r}"
    along = system.position[:, axis]
    lo, hi = (between_particles(along, share) for share in (0.15, 0.8))
    sides = [((along >= hi) & (system.types >= 2), f"type:2*,{name}:{hi!r}:")]
    sides.insert(rng.integers(2), (along <= lo, f"{name}::{lo!r}"))
    model.electrodes = (axis, sides[0][0], sides[1][0])
    return f"--boundary electrodes {name} {sides[0][1]} {sides[1][1]}"


@functools.cache
def random_case(seed):
    """A system, its model and the keywords. Seeds 0 to 31 give each boundary with and without
    bodies and bonds, in 2D and 3D."""
    rng = np.random.default_rng(seed)
    boundary, dim = BOUNDARIES[seed % 4], 2 + seed // 16 % 2
    axis = None if boundary == "periodic" else int(rng.integers(dim))
    system = random_system(rng, dim, rng.random() < 0.7, axis)
    model = Model(jkr=(1.5, 1.0, 0.0), bodies=bool(seed // 4 % 2))
    words = ["--bodies molecule" * model.bodies, "--law hertz 1.5"]
    if seed // 8 % 2:
        model.bond = {1: 0.7, 2: 12.0}
        words.append("--bond *2 12 --bond 1 0.7")
    else:
        words.append("--bond * 0")
    if rng.random() < 0.5:
        model.jkr, model.gap = (2.0, 50.0, 0.3), 0.1
        words.append("--law jkr 2 50 0.3 --gap 0.1")
    if rng.random() < 0.5:
        model.material = {2: 4.0, 3: 0.3}
        model.pair = {(1, 2): 0.05, (2, 2): 0.05, (2, 3): 0.0}
        words.append("--material 2* 4 --material 3 0.3 --pair 2 * 0.05 --pair 3 2 0")
    if rng.random() < 0.3:
        model.type_radius = {1: 0.6, 2: 0.6}
        words.append("--type_radius 1*2 0.6")
    words.append(choose_boundary(rng, system, boundary, axis, model))
    return system, model, " ".join(words).split()


def write_data(path, system):
    """A LAMMPS data file. Its box reaches far out along an open axis."""
    dim = len(system.cell)
    lines = ["beads", "", f"{len(system.radius)} atoms", f"{len(system.bonds)} bonds"]
    lines += ["3 atom types", "3 bond types"]
    cell = np.eye(3)
    cell[:dim, :dim] = system.cell
    for k, name in enumerate("xyz"):
        lo, hi = (0, cell[k, k]) if name in system.periodic else (-20, 40)
        lines.append(
            "{} {} {name}lo {name}hi".format(*((lo, hi) if k < dim else (-1, 1)), name=name)
        )
    lines += [f"{cell[1, 0]} {cell[2, 0]} {cell[2, 1]} xy xz yz", ""]
    lines += ["Masses", "", "1 1", "2 1", "3 1", "", "Atoms # hybrid", ""]
    position, image = (np.pad(a, ((0, 0), (0, 3 - dim))) for a in (system.wrapped, system.image))
    for i, radius in enumerate(system.radius):
        row = i + 1, system.types[i], *position[i], 2 * radius, 1, system.molecule[i], *image[i]
        lines.append(" ".join(map(str, row)))
    lines += ["", "Bonds", ""]
    lines += [f"{k + 1} {t} {i + 1} {j + 1}" for k, (t, i, j) in enumerate(system.bonds)]
    Path(path).write_text("\n".join(lines) + "\n")
    return path
