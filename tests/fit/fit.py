"""Fits the constants of `law continuum` to references.tsv, and sets them beside those in use.

It changes no source. The constants in use are in src/models/continuum/fitted.c.
"""

import argparse
from pathlib import Path

import numpy as np
import packings
import references
from library import Composite, Library, composite
from references import Reference
from scipy.optimize import least_squares

HERE = Path(__file__).resolve().parent
GROUPS = ("discs", "spheres", "throats")

# The network's own scatter, beside which a reference's doubt is weighed.
SCATTER = 0.01

Case = tuple[Reference, Composite]


def group_of(reference: Reference, dim: int) -> str:
    """The constants that it depends on. No case depends on those of two groups."""
    if dim == 2:
        return "discs"
    return "spheres" if reference.solid > reference.fluid else "throats"


def errors(library: Library, cases: list[Case], constants: np.ndarray) -> np.ndarray:
    """For each case the relative error in tr K, and then the six in dim K / tr K."""
    rows = []
    for reference, material in cases:
        K = library.by_network(material, constants)
        mean, due = (tensor[:3].sum() / material.dim for tensor in (K, reference.K))
        rows.append([mean / due - 1, *(K / mean - reference.K / due)])
    return np.array(rows)


def fit(library: Library, cases: list[Case], start: np.ndarray, free: np.ndarray) -> np.ndarray:
    """Least squares in the logarithms of the free constants, which keeps them positive."""
    doubt = np.hypot(SCATTER, [reference.doubt for reference, _ in cases])
    weight = np.outer(1 / doubt, [1] + [0.5] * 6)
    constants = start.copy()

    def residuals(logs: np.ndarray) -> np.ndarray:
        constants[free] = np.exp(logs - 10)
        return (weight * errors(library, cases, constants)).ravel()

    # The offset keeps the steps of the differences, which are relative, away from 0.
    logs = np.log(start[free]) + 10
    best = least_squares(residuals, logs, bounds=(3, 17), diff_step=1e-5, ftol=1e-4)
    constants[free] = np.exp(best.x - 10)
    return constants


def summary(error: np.ndarray) -> str:
    trace = error[:, 0]
    rms = np.sqrt(np.mean(trace**2))
    return f"{rms:12.2%}{abs(trace).max():15.2%}{abs(error[:, 1:]).max():23.3f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", help=f"any of {', '.join(GROUPS)}; by default all")
    parser.add_argument("--build", type=Path, default=HERE.parents[1] / "build")
    parser.add_argument(
        "--remake",
        action="store_true",
        help="first compute packings.tsv and references.tsv anew, which takes a few minutes",
    )
    arguments = parser.parse_args()
    if not set(arguments.groups) <= set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    library = Library(arguments.build / "tests" / "fit" / "libfit_library.so")
    if arguments.remake:
        packings.write_random(HERE / "packings.tsv")
    named = packings.read_all(HERE / "packings.tsv")
    if arguments.remake:
        references.write(HERE / "references.tsv", list(references.compute(library, named)))
    cases = [
        (row, composite(named[row.packing].swollen(row.swelling), row.solid, row.fluid))
        for row in references.read(HERE / "references.tsv")
    ]
    names, values = zip(*library.shipped_constants().items(), strict=True)
    shipped = np.array(values)
    for group in arguments.groups or GROUPS:
        own = [case for case in cases if group_of(case[0], case[1].dim) == group]
        free = np.array([name.startswith(group) for name in names])
        # From 1, so that the fit owes nothing to the constants in use.
        fitted = fit(library, own, np.where(free, 1, shipped), free)
        print(f"{f'{group}: {len(own)} references':26}{'in use':>8}{'fitted':>10}")
        for k in np.flatnonzero(free):
            print(f"  {names[k]:24}{shipped[k]:8.3g}{fitted[k]:10.3g}")
        print("  errors     rms in tr K  worst in tr K  worst in dim K / tr K")
        print("  in use    " + summary(errors(library, own, shipped)))
        print("  fitted    " + summary(errors(library, own, fitted)) + "\n", flush=True)


if __name__ == "__main__":
    main()
