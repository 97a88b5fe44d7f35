"""Discharges cells in PyBaMM's Doyle-Fuller-Newman model, and plots their voltages.

Usage: python discharge.py CELL.json... It writes discharge.png beside the first of these BPX files.
It needs PyBaMM, bpx and Matplotlib.
"""

import os
import sys
from pathlib import Path

import matplotlib.pyplot as plt

os.environ.setdefault("PYBAMM_DISABLE_TELEMETRY", "true")
import pybamm

RATES = {0.5: "#0072b2", 2: "#009e73", 4: "#d55e00"}
STYLES = ("-", "--", ":", "-.")

cells = [Path(name) for name in sys.argv[1:]]
if not cells:
    sys.exit(__doc__)

figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
for k, cell in enumerate(cells):
    for rate, colour in RATES.items():
        solution = pybamm.Simulation(
            pybamm.lithium_ion.DFN(),
            parameter_values=pybamm.ParameterValues.create_from_bpx(cell),
            experiment=pybamm.Experiment([f"Discharge at {rate}C until 2.8 V"], period="5 seconds"),
        ).solve()
        charge, voltage = (solution[y].entries for y in ("Discharge capacity [A.h]", "Voltage [V]"))
        label = f"{cell.stem}, {rate}C"
        print(f"{label}: {charge[-1]:.3f} A h at a mean of {voltage.mean():.3f} V")
        axes.plot(charge, voltage, STYLES[k % len(STYLES)], color=colour, label=label)

axes.set(xlabel="charge / A h", ylabel="voltage / V")
axes.grid(alpha=0.3)
axes.legend(ncols=len(cells), loc="upper right", fontsize="small")
figure.savefig(cells[0].with_name("discharge.png"), dpi=110)
