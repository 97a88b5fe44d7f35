#!/usr/bin/env bash
# Usage: tests/fuzz/run.sh [SECONDS [TARGET]...]
# Builds the fuzzer with clang in build-fuzz/, and runs the targets (by default all, which are the
# folders of tests/fuzz/inputs) side by side for SECONDS (600). Put an input that it reports into
# the target's folder once the fault is mended: the unit tests replay them all.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
build=$root/build-fuzz
seconds=${1:-600}
targets=("${@:2}")
if ((${#targets[@]} == 0)); then
  for folder in "$root"/tests/fuzz/inputs/*/; do
    targets+=("$(basename "$folder")")
  done
fi

# VTK's parsers are not the project's, so VTK stays out.
cmake -S "$root" -B "$build" --log-level=WARNING -DCONDNET_TESTS=ON -DCMAKE_BUILD_TYPE=None \
  -DCMAKE_C_COMPILER=clang -DCMAKE_CXX_COMPILER=clang++ \
  -DCMAKE_C_FLAGS="-O1 -g -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all" \
  -DCONDNET_{LAMMPS,MPI,OPENMP,HYPRE,VTK}=OFF
cmake --build "$build" --target condnet_fuzz --parallel "${CONDNET_JOBS:-$(nproc)}" >"$build/build.log"

runs=()
for target in "${targets[@]}"; do
  work=$build/fuzz/$target
  mkdir -p "$work/corpus"
  inputs=$root/tests/fuzz/inputs/$target
  if [[ $target == auto ]]; then # it tells the formats apart, so it starts from all their inputs
    inputs=$root/tests/fuzz/inputs
  fi
  (cd "$work" && CONDNET_FUZZ_TARGET=$target exec "$build/tests/condnet_fuzz" corpus \
    "$inputs" -max_total_time="$seconds" -max_len=2048 -timeout=60 \
    -malloc_limit_mb=256 -print_final_stats=1 >log 2>&1) &
  runs+=($!)
done

status=0
for i in "${!targets[@]}"; do
  log=$build/fuzz/${targets[i]}/log
  verdict="nothing found"
  if ! wait "${runs[i]}"; then
    verdict="FAULT: see $log"
    status=1
  fi
  printf '%-20s %10s executions, %s\n' "${targets[i]}" \
    "$(awk '/number_of_executed_units/ { print $2 }' "$log")" "$verdict"
done
exit $status
