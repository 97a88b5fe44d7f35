#!/usr/bin/env bash
# From two recipes and two made-up size distributions to discharge curves. It writes into `out`, and
# needs `condnet` on the PATH, and a Python with PyBaMM, bpx and Matplotlib.
set -euo pipefail
here=$(dirname "$0")

# These porosities are those of the bare particles: the binder then fills a part of the pores.
condnet generate random --n 500 --sizes "$here/nmc_sizes.csv" --porosity 0.40 -o out/nmc.dump
condnet generate random --n 200 --sizes "$here/graphite_sizes.csv" --porosity 0.34 \
  --aspect 0.33 --align -o out/graphite.dump

condnet electrode out/nmc.dump --length-unit 1e-6 --thickness 79e-6 --conductivity 0.01 \
  --weights 96,2,2 --densities 4.7,2.0,1.8 --into "$here/cell.json" --as positive -o out/half.json
condnet electrode out/graphite.dump --length-unit 1e-6 --thickness 101e-6 --conductivity 100 \
  --weights 95,1,4 --densities 2.2,2.0,1.8 --into out/half.json --as negative -o out/recipe.json

python "$here/discharge.py" out/recipe.json "$here/cell.json"
