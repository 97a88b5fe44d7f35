"""Makes the table of references: K of the material itself, with no network."""

import csv
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from asymptotes import equivalent_gap, small_necks
from library import Composite, Library, composite
from packings import CRYSTALS, Packing

COMPONENTS = ("Kxx", "Kyy", "Kzz", "Kxy", "Kxz", "Kyz")
VACUUM, PORES = (1, 0), (0, 1)


@dataclass(frozen=True)
class Reference:
    packing: str
    swelling: float  # the factor on its radii
    solid: float
    fluid: float
    method: str
    doubt: float  # an estimate of the relative error in tr K
    K: np.ndarray


# Packings, the factors on their radii, and pairs of KS and KF. Discs need no KS < KF: by Keller's
# theorem that is the same problem as KF / KS.
ON_GRIDS: list[tuple[str, tuple[float, ...], list[tuple[float, float]]]] = [
    ("square triangular", (0.9, 0.99), [(4, 1), (20, 1), (200, 1)]),
    ("square triangular", (1,), [(4, 1), (15, 1), (50, 1)]),
    ("square triangular", (1.005, 1.03, 1.1), [(5, 1), (50, 1), VACUUM]),
    ("discs_a discs_b", (0.85, 0.97), [(5, 1), (100, 1)]),
    ("discs_a discs_b", (1,), [(4, 1), (20, 1)]),
    ("discs_c discs_d", (1, 1.04), [(5, 1), (50, 1), VACUUM]),
    ("sc bcc fcc", (0.9, 0.98), [PORES, (10, 1), (200, 1)]),
    ("sc bcc fcc", (1,), [PORES, (4, 1), (20, 1)]),
    ("sc", (1, 0.998, 1.002), [(60, 1), (150, 1)]),
    ("sc bcc fcc", (1.02, 1.08), [PORES, (10, 1), (100, 1), VACUUM]),
    ("sc", (1.2,), [PORES, (10, 1), VACUUM]),
    ("spheres_a spheres_b", (0.85, 0.96), [PORES, (10, 1), (100, 1)]),
    ("spheres_a spheres_b", (1,), [PORES, (0.2, 1), (4, 1), (15, 1)]),
    ("spheres_c spheres_d spheres_e", (1,), [PORES, (0.2, 1), (5, 1), (20, 1), (100, 1), VACUUM]),
    ("spheres_a spheres_b", (1.06,), [PORES, (10, 1), VACUUM]),
]
SMALL_NECKS = [
    ("square triangular sc bcc fcc", (1.0001, 1.002)),
    ("discs_a discs_b spheres_a spheres_b", (1,)),
]
# Of the simple cubic crystal: KS / KF, and gaps in units of r (KF / KS)^2.
POINT_CONTACTS = [(1e4, (0, 10, 100, 1000)), (1e5, (-1000, -100, -10, 0, 10, 100, 1000))]


def extrapolated(
    library: Library, material: Composite, points: int, is_crystal: bool
) -> tuple[np.ndarray, float]:
    """K, and by what share its trace differs on grids with two thirds of the points a side.

    The crystals are isotropic, so what differs between their axes is the grid's error too.
    """
    K, rough = (library.on_grids(material, each) for each in (points, 2 * points // 3))
    doubt = abs(rough[:3].sum() / K[:3].sum() - 1)
    if is_crystal:
        diagonal = K[: material.dim]
        doubt = max(doubt, diagonal.std() / diagonal.mean())
        K = np.where(np.arange(6) < material.dim, diagonal.mean(), 0)
    return K, doubt


def on_grids(
    library: Library, name: str, packing: Packing, solid: float, fluid: float
) -> tuple[np.ndarray, float]:
    """Tries finer grids once, if the first leave a doubt above 1%."""
    is_crystal = name in CRYSTALS
    points = {2: (384, 240), 3: (84, 72)}[packing.dim][is_crystal]
    material = composite(packing, solid, fluid)
    K, doubt = extrapolated(library, material, points, is_crystal)
    if doubt > 0.01:
        return extrapolated(library, material, 3 * points // 2, is_crystal)
    return K, doubt


def point_contacts(library: Library, sc: Packing) -> Iterator[Reference]:
    """Perfect conductors at a narrow gap h have K = pi r ln(1 / h) + a constant + O(h)."""
    offsets = []
    for gap in (0.02, 0.04):
        K, _ = on_grids(library, "sc", sc.swollen(1 - gap), 3000, 1)
        offsets.append(K[:3].mean() + np.pi / 2 * np.log(gap))
    constant = 2 * offsets[0] - offsets[1]
    for contrast, gaps in POINT_CONTACTS:
        unit = 0.5 / contrast**2
        for gap in gaps:
            rough, fine = (
                constant - np.pi / 2 * (equivalent_gap(gap, rings) + np.log(unit))
                for rings in (200, 400)
            )
            doubt = (abs(fine - rough) + abs(offsets[0] - offsets[1])) / fine
            K = np.array([fine] * 3 + [0] * 3)
            yield Reference("sc", 1 - gap * unit, contrast, 1, "point contact", doubt, K)


def compute(library: Library, packings: dict[str, Packing]) -> Iterator[Reference]:
    for names, swellings in SMALL_NECKS:
        for name in names.split():
            for swelling in swellings:
                K, doubt = small_necks(packings[name].swollen(swelling))
                yield Reference(name, swelling, *VACUUM, "small necks", doubt, K)
    yield from point_contacts(library, packings["sc"])
    for names, swellings, phases in ON_GRIDS:
        for name in names.split():
            for swelling in swellings:
                for pair in phases:
                    K, doubt = on_grids(library, name, packings[name].swollen(swelling), *pair)
                    yield Reference(name, swelling, *pair, "grid", doubt, K)


def write(path: Path, references: list[Reference]) -> None:
    with path.open("w") as file:
        table = csv.writer(file, delimiter="\t", lineterminator="\n")
        table.writerow(["packing", "swelling", "KS", "KF", "method", "doubt", *COMPONENTS])
        for row in references:
            K = np.where(abs(row.K) < 1e-6 * row.K.max(), 0, row.K)
            case = [
                row.packing,
                float(row.swelling),
                f"{row.solid:g}",
                f"{row.fluid:g}",
                row.method,
            ]
            table.writerow([*case, f"{row.doubt:.4f}", *(f"{value:.5g}" for value in K)])


def read(path: Path) -> list[Reference]:
    with path.open() as file:
        return [
            Reference(
                row["packing"],
                float(row["swelling"]),
                float(row["KS"]),
                float(row["KF"]),
                row["method"],
                float(row["doubt"]),
                np.array([float(row[name]) for name in COMPONENTS]),
            )
            for row in csv.DictReader(file, delimiter="\t")
        ]
