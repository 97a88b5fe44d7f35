"""condnet beside Zehner, Bauer and Schlünder, for the measured beds of docs/bed_physics.md.

Usage: beds.py CONDNET BED.dump, where the bed is the one that examples/in.hot_bed writes.
"""

import json
import math
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np

SIMULATED_DIAMETER = 0.0064

# Molar mass, cp / R, and the conductivity as k300 (T / 300)^n.
GASES = {
    "air": (0.028965, 3.5, 0.02635, 0.79),
    "nitrogen": (0.028013, 3.6, 0.02593, 0.81),
    "helium": (0.0040026, 2.5, 0.1559, 0.696),
}


@dataclass(frozen=True)
class Bed:
    solid: float
    modulus: float
    diameter: float
    porosity: float
    gas: str
    temperature: float
    pressure: float = 101325
    emissivity: float = 0
    accommodation: float = 0
    keywords: str = ""


def by_condnet(bed: Bed, program: str, dump: str) -> float:
    words = (
        f"--law continuum {bed.solid} {bed.gas} --modulus 2e8 {bed.modulus} {bed.keywords} "
        f"--temperature {bed.temperature} --pressure {bed.pressure} "
        f"--length_unit {bed.diameter / SIMULATED_DIAMETER} --json"
    )
    words += f" --radiation {bed.emissivity}" if bed.emissivity else ""
    words += f" --accommodation {bed.accommodation}" if bed.accommodation else ""
    return float(
        json.loads(subprocess.check_output([program, "analyze", dump, *words.split()]))["scalar"]
    )


def accommodation_of(bed: Bed) -> float:
    """Song and Yovanovich's, as condnet has it."""
    mass, capacity, *_ = GASES[bed.gas]
    covered = math.exp(-0.57 * (bed.temperature / 273 - 1))
    weight, ratio = 1000 * mass * (1.4 if capacity > 2.5 else 1), mass / 0.056
    return covered * weight / (6.8 + weight) + (1 - covered) * 2.4 * ratio / (1 + ratio) ** 2


def by_correlation(bed: Bed, flattening: float) -> float:
    """With the symbols of the VDI Heat Atlas; conductivities are over that of the gas."""
    mass, capacity, k300, power = GASES[bed.gas]
    T, p = bed.temperature, bed.porosity
    fluid = k300 * math.pow(T / 300, power)
    a = bed.accommodation or accommodation_of(bed)
    path = 2 * (2 - a) / a * math.sqrt(2 * math.pi * T * mass / 8.314462) * fluid
    kg = 1 / (1 + path / (bed.pressure * (2 * capacity - 1) * bed.diameter))
    kp = bed.solid / fluid
    kr = 4 * 5.670374e-8 * T**3 * bed.diameter * bed.emissivity / (2 - bed.emissivity) / fluid
    B = 1.25 * math.pow((1 - p) / p, 10 / 9)
    N = (1 + (kr - B * kg) / kp) / kg - B * (1 / kg - 1) * (1 + kr / kp)
    logarithm = math.log((kp + kr) / (B * (kg + (1 - kg) * (kp + kr))))
    core = (2 / N) * (
        B * (kp + kr - 1) / (N * N * kg * kp) * logarithm
        + (B + 1) / (2 * B) * (kr / kg - B * (1 + (1 - kg) / kg * kr))
        - (B - 1) / (N * kg)
    )
    root = math.sqrt(1 - p)
    shell = (1 - root) * p * (1 / (p - 1 + 1 / kg) + kr)
    return fluid * (shell + root * (flattening * kp + (1 - flattening) * core))


def beds() -> dict[str, Bed]:
    rough = "--poisson 0.29 --roughness 19e-9 0.056 3e9"
    steel = Bed(42, 2e11, 0.0064, 0.42, "air", 310, accommodation=0.7, keywords=rough)
    cases = {"steel": steel, "steel, emissivity 0.8": replace(steel, emissivity=0.8)}
    for gas in ("helium", "nitrogen"):
        for celsius in (200, 400, 600, 800):
            solid = float(np.interp(celsius, [200, 400, 500, 1000], [92, 79, 75, 50]))
            graphite = Bed(solid, 1e10, 0.06, 0.41, gas, celsius + 273.15, emissivity=0.8)
            cases[f"graphite, {gas}, {celsius} C"] = graphite
    for pressure in (12, 300, 1300, 3700, 9000, 19000, 45000, 87000, 2.9e5):
        ceramic = Bed(2.4, 1e11, 1e-3, 0.40, "helium", 792, pressure, emissivity=0.8)
        cases[f"ceramic, {pressure:g} Pa"] = ceramic
    return cases


def main(program: str, dump: str) -> None:
    print(f"{'W/(m K)':28}{'condnet':>10}{'ZBS 0':>10}{'ZBS 0.0077':>12}")
    for name, bed in beds().items():
        own = by_condnet(bed, program, dump)
        print(
            f"{name:28}{own:10.3f}{by_correlation(bed, 0):10.3f}{by_correlation(bed, 0.0077):12.3f}"
        )


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
