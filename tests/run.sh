#!/usr/bin/env bash
# Usage: tests/run.sh [--werror] [--instrumented] [--prepare] [CTEST OPTION]...
# Installs what is missing, builds condnet for both kinds of LAMMPS, and runs the tests.
#   --werror        stop on compiler warnings
#   --instrumented  build in build-instrumented/, with AddressSanitizer, UBSan and line counts
#   --prepare       install and build, but run no test
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/setup.sh"

build=$root/build
pypi_build=$root/build-pypi # never instrumented: a stock LAMMPS cannot load a sanitized plugin
werror=()
options=(-DCONDNET_BENCHMARKS=ON)
prepare=false
while (($# > 0)); do
  case $1 in
    --werror) werror=(-DCONDNET_WERROR=ON) ;;
    --instrumented)
      build=$root/build-instrumented
      options=(-DCONDNET_SANITIZE=ON -DCONDNET_COVERAGE=ON -DCMAKE_BUILD_TYPE=Debug)
      options+=('-DCMAKE_C_FLAGS_DEBUG=-O1 -g1' '-DCMAKE_CXX_FLAGS_DEBUG=-O1 -g1')
      ;;
    --prepare) prepare=true ;;
    -h | --help) exec sed -n '2,6s/^# //p' "$0" ;;
    *) break ;;
  esac
  shift
done

install_packages "${product_packages[@]}" "${test_packages[@]}"

if install_python_packages "$pypi_lammps" numpy; then
  configure "$pypi_build" "${werror[@]}" -DCONDNET_LAMMPS="$venv"
  compile "$pypi_build" condnetplugin condnet_lmp condnet
elif [[ ${CI:-} == true ]]; then
  exit 1
else
  say "LAMMPS from PyPI could not be installed, so its tests will be skipped."
fi

if ! install_python_packages "$pypi_coolprop"; then
  [[ ${CI:-} != true ]] || exit 1
  say "CoolProp could not be installed, so the test of the gases will be skipped."
fi

configure "$build" -DCONDNET_WERROR=OFF "${werror[@]}" "${options[@]}" -DCONDNET_TESTS=ON \
  -DCONDNET_PYPI_VENV="$venv" -DCONDNET_PYPI_BUILD_DIR="$pypi_build"
compile "$build"
if ! $prepare; then
  cd "$build"
  exec ctest --parallel "${CONDNET_JOBS:-$(nproc)}" --output-on-failure --no-tests=error "$@"
fi
