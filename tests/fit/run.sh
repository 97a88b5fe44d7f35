#!/usr/bin/env bash
# Installs what is missing, builds, and fits the constants of law continuum. --help has the options.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"

install_packages "${product_packages[@]}" libcmocka-dev python3-numpy python3-scipy
configure "$root/build" -DCONDNET_TESTS=ON
compile "$root/build" fit_library
export OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
exec /usr/bin/python3 -B "$root/tests/fit/fit.py" "$@"
