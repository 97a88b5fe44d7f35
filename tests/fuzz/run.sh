#!/usr/bin/env bash
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]
# Builds the fuzzer with clang in build-fuzz/, and runs the targets (by default all, which are the
# folders of tests/fuzz/inputs) until each has had SECONDS (600) of processor time, one on each core.
# Put an input that it reports into the target's folder once the fault is mended: the unit
# tests replay them all.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../setup.sh"
build=$root/build-fuzz
seconds=${1:-600}
jobs=${CONDNET_JOBS:-$(nproc)}
targets=("${@:2}")
if ((${#targets[@]} == 0)); then
  for folder in "$root"/tests/fuzz/inputs/*/; do
    targets+=("$(basename "$folder")")
  done
fi

install_packages build-essential cmake clang libclang-rt-dev libsuitesparse-dev libarchive-dev \
  zlib1g-dev libcmocka-dev libjson-c-dev

# VTK's parsers are not the project's, so the program that holds them is built plainly.
if [[ " ${targets[*]} " == *" vtk "* ]]; then
  install_packages "${product_packages[@]}"
  cmake -S "$root" -B "$build/plain" --log-level=WARNING -DCONDNET_{LAMMPS,MPI}=OFF
  cmake --build "$build/plain" --target condnet_vtk_reader >"$build/plain/build.log"
  PATH=$build/plain/bin:$PATH
fi
cmake -S "$root" -B "$build" --log-level=WARNING -DCONDNET_TESTS=ON -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_C_FLAGS="-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all" \
  -DCONDNET_{LAMMPS,MPI,OPENMP,VTK}=OFF
cmake --build "$build" --target condnet_fuzz --parallel "$jobs" >"$build/build.log"

# libFuzzer counts the time on the clock, so on a busy machine it is started again for what is left.
fuzz() {
  local target=$1 inputs=$root/tests/fuzz/inputs/$1 verdict="nothing found" status=0
  local used=0 runs=0 TIMEFORMAT='%0U %0S' user system
  if [[ $target == auto ]]; then # it tells the formats apart, so it starts from all their inputs
    inputs=$root/tests/fuzz/inputs
  fi
  mkdir -p "$build/fuzz/$target/corpus"
  cd "$build/fuzz/$target"
  while ((used < seconds && status == 0)); do
    { time CONDNET_FUZZ_TARGET=$target "$build/tests/condnet_fuzz" corpus "$inputs" \
      -max_total_time=$((seconds - used + 1)) -max_len=4096 -timeout=60 -malloc_limit_mb=256 \
      -print_final_stats=1 >log 2>&1; } 2>spent || status=1
    read -r user system <spent
    used=$((used + user + system))
    runs=$((runs + $(awk '/number_of_executed_units/ { n = $2 } END { print n + 0 }' log)))
  done
  ((status == 0)) || verdict="FAULT: see $PWD/log"
  printf '%-20s %5d s %10d executions, %s\n' "$target" "$used" "$runs" "$verdict"
  return $status
}

export -f fuzz
export root build seconds
# shellcheck disable=SC2016
printf '%s\n' "${targets[@]}" | xargs -n 1 -P "$jobs" bash -c 'fuzz "$1"' bash
