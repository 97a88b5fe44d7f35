"""K against ngspice, which solves the same network as a circuit of resistors and batteries."""

import re
from pathlib import Path

import numpy as np
import pytest
import reference
import support
from samples import analyze, random_sample


def mean_current(sample, branches, conductance, axis):
    """The sum of current times branch over the volume, in a unit field along `axis`.

    A node's voltage is the fluctuation, the held nodes are the ground, and the field is a battery
    in each branch. A leak from every node gives the floating clusters a voltage.
    """
    lines = ["contact network"]
    for n, (first, second) in enumerate(zip(branches.first + 1, branches.second + 1, strict=True)):
        lines.append(f"V{n} m{n} {first} {branches.vector[n, axis]:.17g}")
        lines.append(f"R{n} m{n} {second} {1 / conductance[n]:.17g}")
    lines += [f"Rleak{node} {node} 0 1e11" for node in range(1, len(sample.radius) + 1)]
    lines += [".control", "set numdgt=14", "op", "print all", "quit", ".endc", ".end"]
    Path("network.cir").write_text("\n".join(lines) + "\n")
    output = support.run(support.need_program("ngspice"), "-n", "-b", "network.cir").stdout
    drawn = dict(re.findall(r"v(\d+)#branch = (\S+)", output))
    current = np.array([-float(drawn[str(n)]) for n in range(len(conductance))])
    return current @ branches.vector / reference.volume(sample)


@pytest.mark.parametrize("name", ["2D tilted", "2D open", "3D tiny", "3D thin"])
def test_k_is_the_circuit_s_mean_current(name):
    sample, types = random_sample(name, 1)
    row = analyze(
        sample, types, "--law", "tunnel", 2, 0.1, "--gap", 0.1, "--tol", 1e-10, "--boundary", "cut"
    )
    branches = reference.contacts(sample, gap=0.1)
    reach = sample.radius[branches.first] + sample.radius[branches.second]
    gap = np.maximum(np.linalg.norm(branches.vector, axis=1) - reach, 0)
    network = reference.cut(sample, branches, np.exp(-2 * gap / 0.1) / 2)
    assert row["Kxx"] > 0.1
    for k in range(len(sample.cell)):
        for axis, current in enumerate(mean_current(sample, *network, k)):
            component = "K" + "".join(sorted("xyz"[k] + "xyz"[axis]))
            assert row[component] == pytest.approx(current, abs=1e-7 * row["Kxx"])
