#!/usr/bin/env bash
# Usage: src/python/wheel.sh [FOLDER]
# Installs what is missing, and makes a wheel that carries its libraries and their licences, in
# FOLDER (by default build-wheel/). It needs Debian or Ubuntu, whose packages name the licences.
set -euo pipefail
# shellcheck source=tests/setup.sh
source "$(dirname "$0")/../../tests/setup.sh"
if [[ ${1:-} == -* ]]; then
  exec sed -n '2,4s/^# //p' "$0"
fi
out=$(realpath -m "${1:-$root/build-wheel}")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# add_licences LIBRARIES FOLDER: the copyright file of each library's package, the licences that
# those cite, and a list of where the sources are.
add_licences() {
  local library name package cited
  mkdir -p "$2"
  # shellcheck source=/dev/null
  (source /etc/os-release && echo "From $PRETTY_NAME: library, package, source package and version") \
    >"$2/INDEX"
  for library in "$1"/*; do
    name=$(basename "$library" | sed -E 's/-[0-9a-f]{8}\././') # auditwheel adds a hash
    if ! package=$(dpkg-query --search "*/$name" | sed -n '1s/[:,].*//p'); then
      say "$name is from no package, so its licence is not known."
      return 1
    fi
    cp "/usr/share/doc/$package/copyright" "$2/$package.copyright"
    dpkg-query --show -f "$name \${Package} \${source:Package} \${source:Version}\n" "$package" |
      sort -u >>"$2/INDEX"
  done
  for cited in /usr/share/common-licenses/*; do
    if grep -q "$cited" "$2"/*.copyright; then
      cp "$cited" "$2"
    fi
  done
}

install_packages "${pip_packages[@]}" libarchive-dev zlib1g-dev libtiff-dev
venv=$work/tools
install_python_packages auditwheel patchelf wheel
PATH=$venv/bin:$PATH

say "Building the wheel"
# VTK, which only reads other programs' VTK files, would be most of the wheel.
quietly pip wheel --no-deps --wheel-dir "$work/plain" \
  --config-settings cmake.define.CONDNET_VTK=OFF "$root"
# MPICH stays out: the one that LAMMPS has loaded must be the only MPI in its process.
quietly auditwheel repair --exclude libmpi.so.12 --wheel-dir "$work/repaired" "$work"/plain/*.whl

quietly wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl
tree=$(echo "$work"/unpacked/*)
add_licences "$tree/condnet.libs" "$(echo "$tree"/*.dist-info)/licenses/bundled"
mkdir -p "$out"
quietly wheel pack --dest-dir "$out" "$tree"
echo "$out/$(basename "$work"/repaired/*.whl)"
