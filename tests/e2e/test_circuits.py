"""Seeded systems with bonds, bodies, walls and electrodes, against a dense solve."""

import copy
import functools

import numpy as np
import pytest
import support
from circuit_samples import close_pairs, random_case, write_data
from lammps_support import read_dump, write_dump
from reference_circuits import Circuit

SEEDS = range(32)
SHAKE = 0.002
VOLTAGE = 3


def is_listed(seed):
    return seed % 3 == 0


def frames_of(seed):
    """Every fifth case is a series: the particles move, and then the bonds of type 2 break."""
    system = random_case(seed)[0]
    yield system
    if seed % 5 == 0:
        system = copy.deepcopy(system)
        ids, axes = np.indices(system.position.shape) + 1
        system.position += SHAKE * np.sin(ids * axes)
        yield system
        system = copy.deepcopy(system)
        system.bonds = system.bonds[system.bonds[:, 0] != 2]
        yield system


@functools.cache
def exact(seed, listed):
    """For each frame, the expected CSV values and the particles' power between terminals."""
    model, frames = copy.copy(random_case(seed)[1]), []
    for system in frames_of(seed):
        model.listed = close_pairs(system, 1.1) if listed else None
        circuit, power = Circuit(system, model), None
        values = {"contacts": circuit.is_contact.sum()}
        if model.walls or model.electrodes:
            values["plate_conductance"], values["A"], power = circuit.between_terminals()
        else:
            values["K"], values["Kaff"], values["A"] = circuit.tensors()
        frames.append((values, power))
    return frames


def assert_exact(rows, seed, listed=False):
    for row, (values, _) in zip(rows, exact(seed, listed), strict=True):
        assert row["error"] <= 1e-6
        for name, value in values.items():
            found = row[name] if np.isscalar(value) else support.tensor(row, name)
            share = 1e-10 + (row["error"] if name in ("K", "plate_conductance") else 0)
            close = pytest.approx(value, abs=share * np.max(value) + 1e-14)
            assert found == close, (seed, row["step"], name)


def test_most_of_the_samples_conduct():
    first = [exact(seed, is_listed(seed))[0][0] for seed in SEEDS]
    assert sum(np.max(v.get("K", v.get("plate_conductance"))) > 1e-4 for v in first) >= 26


def lammps_input(seed):
    system, model, words = random_case(seed)
    dim = len(system.cell)
    sides = " ".join("p" if a in system.periodic or a == "z" and dim == 2 else "f" for a in "xyz")
    keywords = " ".join(word.removeprefix("--") for word in words)
    keywords += f" voltage {VOLTAGE}" * bool(model.walls or model.electrodes)
    keywords += " contacts c_near trust list" * is_listed(seed) + " solver cg" * (seed % 2)
    script = f"""
        clear
        newton {"on" if seed % 7 % 2 else "off"}
        dimension {dim}
        boundary {sides}
        atom_style hybrid sphere bond
        special_bonds lj/coul 1 1 1
        read_data {write_data(f"{seed}.data", system)}
        pair_style zero 1.1
        pair_coeff * *
        bond_style zero
        bond_coeff *
        comm_modify cutoff 2
        compute near all property/local patom1 patom2
        fix c all condnet 1 {keywords} csv {seed}.csv peratom yes
        run 0
    """ + write_dump(seed, "id f_c[5]")
    if seed % 5 == 0:
        script += "".join(
            f"variable d{k} atom {SHAKE * (k <= dim)}*sin({k}*id)\n" for k in (1, 2, 3)
        )
        script += "displace_atoms all move v_d1 v_d2 v_d3 units box\nreset_timestep 1\nrun 0\n"
        script += "delete_bonds all bond 2 remove\nreset_timestep 2\nrun 0\n"
    return script


@pytest.mark.parametrize("ranks", [None, 2])
def test_lammps_agrees_with_a_dense_solve(ranks):
    support.lammps("".join(map(lammps_input, SEEDS)), ranks=ranks)
    for seed in SEEDS:
        assert_exact(support.read_csv(f"{seed}.csv"), seed, is_listed(seed))
        power = exact(seed, is_listed(seed))[0][1]
        if power is not None:
            heat = VOLTAGE**2 * power
            assert read_dump(seed)[0][:, 1] == pytest.approx(heat, abs=3e-6 * heat.sum() + 1e-14)


@pytest.mark.parametrize(
    ("seed", "ranks"), [(4, None), (10, None), (13, None), (15, 2), (28, 2), (30, None)]
)
def test_the_command_line_agrees_with_a_dense_solve(seed, ranks):
    system, _, words = random_case(seed)
    files = [write_data(f"{k}.data", frame) for k, frame in enumerate(frames_of(seed))]
    rows = support.analyze(*files, "--periodic", system.periodic, *words, ranks=ranks)
    assert_exact(rows, seed)


@pytest.mark.parametrize(
    ("words", "status", "cause"),
    [
        ("--radius v_r", 2, "only LAMMPS has"),
        ("--boundary walls x 0 v_top", 2, "v_top names a variable"),
        ("--boundary electrodes x left 2", 2, "'left' names a group"),
        ("--boundary electrodes x 1 3", 1, "the electrode '3' is empty"),
        ("--pair 1 3 2", 1, "the particle types are 1 to 2"),
        ("--bond 1 2", 1, "have no bonds"),
        ("--bodies molecule", 1, "no molecule ids"),
    ],
)
def test_the_command_line_refuses_what_a_file_cannot_give(words, status, cause):
    path = support.write_dump("two.dump", [(1, 1), (2, 1)], 0.5, (4, 4), types=(1, 2))
    assert cause in support.condnet("analyze", path, *words.split(), status=status).stderr


def test_scale_radii_scales_those_given_by_type():
    path = support.write_dump("two.dump", [(1, 1), (2, 1)], 0.1, (4, 4))
    assert support.analyze(path, "--type_radius", 1, 0.25, "--scale-radii", 2)[0]["contacts"] == 1


def test_electrodes_without_a_path_give_0_and_say_so():
    path = support.write_dump("apart.dump", [(1, 1), (2, 1), (5, 1)], 0.5, (8, 4), types=(1, 2, 3))
    words = (path, "--boundary", "electrodes", "x", 1, 3)
    assert support.analyze(*words)[0]["plate_conductance"] == 0
    assert "path" in support.condnet("analyze", *words).stdout
