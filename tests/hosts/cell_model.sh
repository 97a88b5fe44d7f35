#!/usr/bin/env bash
# Run by run.sh in a throwaway Debian: from LAMMPS, and from a recipe, to the real bpx and PyBaMM.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

install_packages "${pip_packages[@]}"
mkdir -p /cell-model
cd /cell-model
python3 -m venv env
env/bin/pip install --quiet "${root}[lammps]" bpx pybamm matplotlib
export PATH=$PWD/env/bin:$PATH

lmp -in "$root/examples/in.electrode" -log none
"$root/examples/recipe.sh"
python "$root/tests/hosts/cell_model_check.py"
