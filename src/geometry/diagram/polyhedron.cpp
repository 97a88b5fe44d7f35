// Voro++ prints, or ends the process, only where a plane passes through a vertex and where a cell
// has 2^24 vertices. Neither reaches it: the caller moves such a plane out of the way.
#include "geometry/diagram/polyhedron.h"

#include <cell.hh>
#include <new>
#include <type_traits>
#include <vector>

namespace {

// Voro++'s tolerance is one length for all cuts, so the cube always has this reach.
constexpr double cube_reach = 1024;
constexpr double tolerance = 1e-11;
constexpr int most_vertices = 1000000;

// In release 0.4.6 voro::tolerance is that length. Later it is a factor on the cell's argument.
using Cell = voro::voronoicell_neighbor;
constexpr bool is_relative = std::is_constructible_v<Cell, double>;
const double clearance = 10 * (is_relative ? tolerance : voro::tolerance);

template <class Made = Cell>
Made make_cell() {
  if constexpr (is_relative) {
    return Made(tolerance / voro::tolerance);
  } else {
    return Made();
  }
}

}  // namespace

struct Polyhedron {
  Cell cell = make_cell();
  std::vector<double> position, columns;
  double unit = 1;
  Vertices vertices = {};

  void publish() {
    cell.vertices(position);
    const size_t count = cell.p;
    const size_t stride = count + 3;
    if (columns.size() < 3 * stride) {
      columns.resize(6 * stride);
    }
    double *x = columns.data();
    double *y = x + stride;
    double *z = y + stride;
    const double scale = unit;
    const auto copy = [&](size_t to, size_t from) {
      x[to] = scale * position[3 * from];
      y[to] = scale * position[3 * from + 1];
      z[to] = scale * position[3 * from + 2];
    };
    for (size_t v = 0; v < count; v++) {
      copy(v, v);
    }
    for (size_t k = 0; k < 3; k++) {
      copy(count + k, 0);
    }
    vertices = {cell.p, clearance * unit, x, y, z, cell.ed, cell.ne};
  }
};

Polyhedron *cn_polyhedron_create(void) {
  try {
    return new Polyhedron;
  } catch (const std::bad_alloc &) {
    return nullptr;
  }
}

void cn_polyhedron_destroy(Polyhedron *polyhedron) { delete polyhedron; }

const Vertices *cn_polyhedron_reset(Polyhedron *polyhedron, double reach) {
  try {
    polyhedron->unit = reach / cube_reach;
    polyhedron->cell.init(-cube_reach, cube_reach, -cube_reach, cube_reach, -cube_reach,
                          cube_reach);
    polyhedron->publish();
    return &polyhedron->vertices;
  } catch (const std::bad_alloc &) {
    return nullptr;
  }
}

bool cn_polyhedron_cut(Polyhedron *polyhedron, const double normal[3], double height, int label,
                       int outside) {
  polyhedron->cell.up = outside;  // where Voro++ starts its walk to the plane
  try {
    if (polyhedron->cell.p > most_vertices ||
        !polyhedron->cell.nplane(normal[0], normal[1], normal[2], 2 * height / polyhedron->unit,
                                 label)) {
      return false;
    }
    polyhedron->publish();
    return true;
  } catch (const std::bad_alloc &) {
    return false;
  }
}
