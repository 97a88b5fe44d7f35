"""The rows that time fix condnet inside LAMMPS."""

import csv
import re
import tempfile
from dataclasses import replace
from functools import partial

import numpy as np
from loads import Load, packings
from peers import Peers
from programs import Bench, Record
from report import Report, figure, ms, print_table

# The keywords with which the fix is timed on every step.
EVERY_STEP = ("", "law hertz 1", "tol 1e-3", "law hertz 1 tol 1e-3")

# Shear rate, Nevery, and steps in units of --steps.
REGIMES = {"a quiet bed": (0, 1, 0.5), "a rapid flow": (1, 1, 0.5), "Nevery 100": (0.01, 100, 3)}
UNTIMED_STEPS = 5  # the first run of in.steps


def rare_evaluation(log: str, every: int) -> Record:
    """By how much a step that evaluates outlasts the others. A timer of the whole run would add the
    scatter of all those between."""
    rows = re.findall(r"^ *(\d+) +(\S+) *$", log.rsplit("Step", 1)[1].split("Loop")[0], re.M)
    step, clock = np.array(rows, dtype=float).T
    evaluates = (step[1:] % every == 0) | (step[1:] == step[-1])
    usual = float(np.median(np.diff(clock)[~evaluates]))
    return {"evaluation": float(np.median(np.diff(clock)[evaluates])) - usual, "usual": usual}


def time_steps(
    bench: Bench, load: Load, every: int, keywords: str = "", length: float = 1, rate: float = 0.01
) -> Record:
    """The time of a step, that of its fixes alone, and the first K. FOLDER is a new folder."""
    steps = max(round(length * bench.steps) - UNTIMED_STEPS, 1)
    with tempfile.TemporaryDirectory(dir=bench.work) as folder:
        log = bench.lammps(
            "in.steps",
            dim=load.dim,
            restart=load.dump.with_suffix(".restart"),
            steps=steps,
            every=every,
            rate=rate,
            keywords=f"csv 'FOLDER/k.csv' {keywords} {bench.keywords}".replace("FOLDER", folder),
        )
        record: Record = {
            "seconds": float(re.findall(r"Loop time of (\S+)", log)[-1]) / steps,
            "fixes": float(re.findall(r"Modify +\| (\S+)", log)[-1]) / steps,
        }
        if every > 1:
            record |= rare_evaluation(log, every)
        if every:
            with open(f"{folder}/k.csv") as file:
                first = next(csv.DictReader(file))
            record["K"] = [float(first["K" + c]) for c in ("xx", "yy", "zz", "xy", "xz", "yz")]
    return record


def in_steps(record: Record, bare: Record) -> float:
    """What the fix adds to LAMMPS's timer of its fixes, over the rest of the same run's time. A
    step varies from run to run by as much as the fix costs, so two runs cannot be subtracted."""
    added = np.array([run["fixes"] for run in record["runs"]]) - bare["fixes"]
    return float(np.median(added / (record["all"] - added)))


def lammps(bench: Bench, report: Report, names: list[str]) -> None:
    """fix condnet 1 with its CSV, and a VTK frame, in LAMMPS steps"""
    rows = []
    for load in packings(bench, names):
        job = partial(time_steps, bench, load)
        bare, *fixed, framed = bench.in_turn(
            partial(job, 0),
            *(partial(job, 1, keywords) for keywords in EVERY_STEP),
            partial(job, 1, "vtk 'FOLDER/net'", 0.15),
        )
        report.agree(f"{load.name} in LAMMPS", np.array(fixed[0]["K"]), Peers(bench, load).exact)
        rows.append([load.name, "without the fix", ms(bare["seconds"])])
        for keywords, record in zip(EVERY_STEP, fixed, strict=True):
            rows.append([load.name, keywords or "the defaults", ms(record["seconds"])])
            title = f"fix condnet 1 {keywords}".strip() + f", in steps, {load.name}"
            report.measure(title, in_steps(record, bare))
        rows.append([load.name, "vtk", ms(framed["seconds"])])
        frame = in_steps(framed, bare) - in_steps(fixed[0], bare)
        report.measure(f"A VTK frame in steps, {load.name}", frame)
    print_table("One LAMMPS step", ["", "", "Time"], rows)


def time_fixes(bench: Bench, load: Load, every: int, length: float, rate: float) -> Record:
    record = time_steps(bench, load, every, "", length, rate)
    if every > 1:
        return record | {"seconds": record["evaluation"], "step": record["usual"]}
    return record | {"seconds": record["fixes"], "step": record["seconds"]}


def regimes(bench: Bench, report: Report, names: list[str]) -> None:
    """a quiet bed, a rapid flow and Nevery 100, also against --baseline"""
    builds = [bench] + ([replace(bench, build=bench.baseline)] if bench.baseline else [])
    rows = []
    for load in packings(bench, names):
        for title, (rate, every, length) in REGIMES.items():
            jobs = [partial(time_fixes, build, load, every, length, rate) for build in builds]
            if every == 1:
                bare, *fixed = bench.in_turn(
                    partial(time_fixes, bench, load, 0, length, rate), *jobs
                )
            else:
                fixed = bench.in_turn(*jobs)
                bare = fixed[0] | {"all": 0}
            costs = [np.array(record["all"]) - bare["all"] for record in fixed]
            times = [float(np.median(cost)) for cost in costs]
            rows.append([load.name, title, figure(times[0] / bare["step"]), *map(ms, times)])
            if bench.baseline:
                report.agree(f"{load.name}, baseline", fixed[0]["K"], fixed[1]["K"], 2e-6)
                share = float(np.median(costs[0] / costs[1]))
                report.measure(f"Time over the baseline's, {title}, {load.name}", share)
    header = ["", "", "In steps", "Time", "Baseline"][: 3 + len(builds)]
    print_table("One evaluation in LAMMPS", header, rows)
