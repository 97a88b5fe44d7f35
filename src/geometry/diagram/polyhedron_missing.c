/* Without Voro++ the options refuse `law continuum`, and no polyhedron is ever made. */
#include <stddef.h>

#include "geometry/diagram/polyhedron.h"

#if !CONDNET_HAVE_VORO

Polyhedron *cn_polyhedron_create(void) { return NULL; }

void cn_polyhedron_destroy(Polyhedron *polyhedron) { (void)polyhedron; }

const Vertices *cn_polyhedron_reset(Polyhedron *polyhedron, double reach) {
  (void)polyhedron;
  (void)reach;
  return NULL;
}

bool cn_polyhedron_cut(Polyhedron *polyhedron, const double normal[3], double height, int label,
                       int outside) {
  (void)polyhedron;
  (void)normal;
  (void)height;
  (void)label;
  (void)outside;
  return false;
}

#endif
